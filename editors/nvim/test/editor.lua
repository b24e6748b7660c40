-- A second Neovim, in a copy of test/project, driven by keys. Under `nvim -l` itself no typing event would fire.

local PATIENCE_MS = 30000
local SERVER = vim.fs.abspath(assert(vim.env.VIRDANT_LS, 'set VIRDANT_LS to the path of the server'))

local Editor = { server = SERVER }
Editor.__index = Editor

function Editor.start()
  local self = setmetatable({ folder = vim.fn.tempname() .. ' désign' }, Editor)
  for name, kind in vim.fs.dir('test/project', { depth = 3 }) do
    if kind == 'file' then
      self:write(name, vim.fn.readfile('test/project/' .. name))
    end
  end
  local setup = ([[lua vim.opt.runtimepath:append(%q)
    vim.lsp.config('virdant', { cmd = { %q, '--stdio' } })
    vim.lsp.enable('virdant')
    _G.notices = {}
    vim.notify = function(text) table.insert(notices, text) end]]):format(vim.fn.getcwd(), SERVER)
  local command = { vim.v.progpath, '--clean', '--embed', '--headless', '-n', '--cmd', (setup:gsub('\n', ' ')) }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.folder })
  return self
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
  vim.fn.jobwait({ self.channel }, PATIENCE_MS)
  vim.fn.delete(self.folder, 'rf')
end

function Editor:write(name, lines)
  local path = vim.fs.joinpath(self.folder, name)
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  vim.fn.writefile(lines, path)
end

function Editor:has_file(name)
  return vim.uv.fs_stat(vim.fs.joinpath(self.folder, name)) ~= nil
end

-- Runs a function in the editor. It cannot use upvalues.
function Editor:call(body, ...)
  local code = 'local body = ... return loadstring(body)(select(2, ...))'
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { string.dump(body), ... })
end

function Editor:command(text)
  vim.rpcrequest(self.channel, 'nvim_command', text)
end

function Editor:keys(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

-- Waits until a function gives `expected` in the editor. A string need only be part of the result.
function Editor:expect(expected, body, ...)
  local arguments, actual = { ... }, nil
  local ok = vim.wait(PATIENCE_MS, function()
    actual = self:call(body, unpack(arguments))
    if type(expected) == 'string' and type(actual) == 'string' then
      return actual:find(expected, 1, true) ~= nil
    end
    return vim.deep_equal(actual, expected)
  end, 20)
  if not ok then
    error(('expected %s\nbut got %s\n%s'):format(vim.inspect(expected), vim.inspect(actual), self:messages()), 2)
  end
  return actual
end

function Editor:messages()
  return self:call(function()
    return vim.fn.execute('messages') .. '\n' .. table.concat(_G.notices, '\n')
  end)
end

function Editor:expect_notice(text)
  self:expect(text, function()
    return table.concat(_G.notices, '\n')
  end)
end

function Editor:assert_no_lua_error()
  assert(not self:messages():find('stack traceback'), self:messages())
end

-- Waits for some text in a buffer, and returns all of it.
function Editor:expect_text(buffer, text)
  return self:expect(text, function(name)
    return table.concat(vim.fn.getbufline(name, 1, '$'), '\n')
  end, buffer)
end

-- Waits until the cursor is in this file, right before `text`.
function Editor:expect_cursor(file, text)
  self:expect(file .. ': ' .. text, function()
    return vim.fn.expand('%:t') .. ': ' .. vim.fn.getline('.'):sub(vim.fn.col('.'))
  end)
end

function Editor:open(name)
  self:command('edit ' .. name)
  self:expect(1, function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end)
end

-- Puts the cursor on the first `text` in the buffer.
function Editor:go(text)
  self:call(function(wanted)
    vim.fn.cursor(1, 1)
    assert(vim.fn.search('\\V' .. wanted, 'c') > 0, wanted)
  end, text)
end

return Editor
