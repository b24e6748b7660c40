-- Tests that the commands read JSON's `null` as Neovim 0.12 gives it, which is as `vim.NIL`.

--- Runs in the editor. Earlier versions turn a `null` into `nil`, and their own features count on
--- that. So this changes only the answers to `virdant/verilog`.
local function keep_nulls_in_previews()
  local decode = vim.json.decode
  vim.json.decode = function(body, options)
    if body:find('"fileName"', 1, true) then
      return decode(body)
    end
    return decode(body, options)
  end
end

--- Runs in the editor. Makes `null` the answer to each request that a command waits for.
local function answer_with_null()
  vim.lsp.get_clients({ bufnr = 0 })[1].request_sync = function()
    return { result = vim.NIL }
  end
end

--- Runs in the editor.
---@return string
local function preview_bar()
  return vim.wo[vim.fn.bufwinid('virdant://preview')].winbar
end

return function(test)
  test('the preview reads a null error and a null text', function(editor)
    editor:open('src/counter.vir')
    editor:call(keep_nulls_in_previews)
    editor:command('VirdantPreview')
    editor:expect_text('virdant://preview', 'assign value = count;')
    assert(editor:call(preview_bar) == ' counter.v')

    editor:go_to('value :=')
    editor:keys('$ix<Esc>')
    editor:expect('stale: ', preview_bar)
    editor:expect_text('virdant://preview', 'assign value = count;')
  end)

  test(':VirdantSim reads a null list as an empty one', function(editor)
    editor:open('src/counter.vir')
    editor:call(answer_with_null)
    editor:command('VirdantSim')
    editor:expect_notice('this file has no module that can be simulated')
  end)
end
