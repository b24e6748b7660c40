-- From the plugin's folder: VIRDANT_LS=/path/to/virdant-ls nvim --clean --headless -l test/run.lua [PART_OF_A_NAME]

package.path = 'test/?.lua;' .. package.path
local Editor = require('editor')

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob('test/*_test.lua', false, true)) do
  dofile(file)(function(name, body)
    if not name:find(arg[1] or '', 1, true) then
      return
    end
    local editor = Editor.start()
    local ok, failure = xpcall(function()
      body(editor)
      editor:assert_no_lua_error()
    end, debug.traceback)
    editor:stop()
    io.stdout:write(ok and 'ok      ' or 'FAILED  ', name, '\n', ok and '' or failure .. '\n')
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  end)
end
io.stdout:write(('%d passed, %d failed\n'):format(passed, failed))
os.exit((failed == 0 and passed > 0) and 0 or 1, true)
