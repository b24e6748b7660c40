-- A second Neovim, in a copy of test/project, which a test drives by keys.
-- The tests cannot use the one that runs them, since under `nvim -l` no typing event fires.

local PATIENCE_MS = 30000
local POLL_MS = 20
local SERVER = assert(vim.env.VIRDANT_LS, 'set VIRDANT_LS to the path of the server')

--- The editor's whole configuration. It takes the paths of the plugin and of the server.
local SETUP = [[
  vim.opt.runtimepath:append(%q)
  vim.lsp.config('virdant', { cmd = { %q, '--stdio' } })
  vim.lsp.enable('virdant')
  _G.notices = {}
  vim.notify = function(text) table.insert(notices, text) end
]]

---@class virdant.TestEditor
---@field server string the path of the language server
---@field folder string the copy of test/project
---@field channel integer
local Editor = { server = vim.fs.abspath(SERVER) }
Editor.__index = Editor

---@return virdant.TestEditor
function Editor.start()
  -- The blank and the accent test the quoting of paths and URIs.
  local self = setmetatable({ folder = vim.fn.tempname() .. ' désign' }, Editor)
  for name, kind in vim.fs.dir('test/project', { depth = 3 }) do
    if kind == 'file' then
      self:write(name, vim.fn.readfile('test/project/' .. name))
    end
  end
  local setup = 'lua ' .. SETUP:format(vim.fn.getcwd(), self.server):gsub('\n', ' ')
  local command = { vim.v.progpath, '--clean', '--embed', '--headless', '-n', '--cmd', setup }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.folder })
  return self
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
  vim.fn.jobwait({ self.channel }, PATIENCE_MS)
  vim.fn.delete(self.folder, 'rf')
end

--- Writes a file in the project.
---@param name string
---@param lines string[]
function Editor:write(name, lines)
  local path = vim.fs.joinpath(self.folder, name)
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  vim.fn.writefile(lines, path)
end

---@param name string
---@return boolean
function Editor:has_file(name)
  return vim.uv.fs_stat(vim.fs.joinpath(self.folder, name)) ~= nil
end

--- Runs a function in the editor, with these arguments. It travels as bytecode, so it cannot use
--- the variables around it.
---@param body function
---@return any
function Editor:call(body, ...)
  local code = 'local body = ... return loadstring(body)(select(2, ...))'
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { string.dump(body), ... })
end

--- Runs an Ex command.
---@param text string
function Editor:command(text)
  vim.rpcrequest(self.channel, 'nvim_command', text)
end

--- Types keys, such as `ix<Esc>`. It does not wait for their effect.
---@param keys string
function Editor:keys(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

--- An expected string need only be a part of the actual one. Anything else must be equal.
---@return boolean
local function matches(actual, expected)
  if type(expected) == 'string' and type(actual) == 'string' then
    return actual:find(expected, 1, true) ~= nil
  end
  return vim.deep_equal(actual, expected)
end

--- Waits until `call(body, ...)` gives a result that matches `expected`, and returns that result.
---@param expected any
---@param body function
---@return any
function Editor:expect(expected, body, ...)
  local arguments = { ... }
  local actual
  local ok = vim.wait(PATIENCE_MS, function()
    actual = self:call(body, unpack(arguments))
    return matches(actual, expected)
  end, POLL_MS)
  if not ok then
    local message = ('expected %s\nbut got %s'):format(vim.inspect(expected), vim.inspect(actual))
    error(message .. '\n' .. self:messages(), 2)
  end
  return actual
end

--- All that the editor has told its user.
---@return string
function Editor:messages()
  return self:call(function()
    return vim.fn.execute('messages') .. '\n' .. table.concat(_G.notices, '\n')
  end)
end

--- Waits until `vim.notify` has been given this text.
---@param text string
function Editor:expect_notice(text)
  self:expect(text, function()
    return table.concat(_G.notices, '\n')
  end)
end

function Editor:assert_no_lua_error()
  assert(not self:messages():find('stack traceback'), self:messages())
end

--- Waits for some text in a buffer, and returns all of it.
---@param buffer string a buffer's name, or `%` for the current one
---@param text string
---@return string
function Editor:expect_text(buffer, text)
  return self:expect(text, function(name)
    return table.concat(vim.fn.getbufline(name, 1, '$'), '\n')
  end, buffer)
end

--- Waits until the cursor is in this file, right before `text`.
---@param file string
---@param text string
function Editor:expect_cursor(file, text)
  self:expect(file .. ': ' .. text, function()
    return vim.fn.expand('%:t') .. ': ' .. vim.fn.getline('.'):sub(vim.fn.col('.'))
  end)
end

--- Edits a file, and waits until the server is attached to it.
---@param name string
function Editor:open(name)
  self:command('edit ' .. name)
  self:expect(1, function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end)
end

--- Puts the cursor on the first `text` in the buffer.
---@param text string
function Editor:go_to(text)
  self:call(function(wanted)
    vim.fn.cursor(1, 1)
    assert(vim.fn.search('\\V' .. wanted, 'c') > 0, wanted)
  end, text)
end

return Editor
