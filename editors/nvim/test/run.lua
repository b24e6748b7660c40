-- Runs the tests whose names contain FILTER, or all of them. From the plugin's folder:
--
--   VIRDANT_LS=/path/to/virdant-ls nvim --clean --headless -l test/run.lua [FILTER]
--
-- Each `*_test.lua` returns a function, which declares its tests by calling the `test` it is given.

package.path = 'test/?.lua;' .. package.path
local Editor = require('editor')

local filter = arg[1] or ''
local passed = 0
local failed = 0

--- Runs one test in an editor of its own.
---@param name string
---@param body fun(editor: virdant.TestEditor)
local function test(name, body)
  if not name:find(filter, 1, true) then
    return
  end
  local editor = Editor.start()
  local ok, failure = xpcall(function()
    body(editor)
    editor:assert_no_lua_error()
  end, debug.traceback)
  editor:stop()

  if ok then
    passed = passed + 1
    io.stdout:write('ok      ', name, '\n')
  else
    failed = failed + 1
    io.stdout:write('FAILED  ', name, '\n', failure, '\n')
  end
end

for _, file in ipairs(vim.fn.glob('test/*_test.lua', false, true)) do
  local declare_tests = dofile(file)
  declare_tests(test)
end
io.stdout:write(('%d passed, %d failed\n'):format(passed, failed))
local is_success = failed == 0 and passed > 0
os.exit(is_success and 0 or 1, true)
