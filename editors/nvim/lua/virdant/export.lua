-- :VirdantExport. The server writes the files, and asks the editor to open the main one.

local server = require('virdant.server')
local unsaved = require('virdant.unsaved')

local M = {}

---@param result { file: string, files: string[] } the URIs of the main file, and of all files
local function report_success(result)
  local count = #result.files
  local noun = count == 1 and 'file' or 'files'
  local folder = vim.fn.fnamemodify(vim.uri_to_fname(result.file), ':~:.:h')
  vim.notify(('Virdant: wrote %d %s to %s'):format(count, noun, folder))
end

function M.run()
  local client = server.require_client()
  if not client then
    return
  end
  unsaved.send()
  local command = {
    title = 'Export to Verilog',
    command = 'virdant.exportVerilog',
    arguments = { vim.uri_from_bufnr(0) },
  }
  client:exec_cmd(command, { bufnr = vim.api.nvim_get_current_buf() }, function(failure, result)
    if failure then
      server.report_error(failure.message)
      return
    end
    -- Buffers may still hold an earlier export.
    vim.cmd.checktime()
    report_success(server.without_nulls(result))
  end)
end

return M
