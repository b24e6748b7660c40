-- :VirdantExport

local server = require('virdant.server')

local M = {}

function M.run()
  local client = server.require_client()
  if not client then
    return
  end
  local command = { title = 'Export to Verilog', command = 'virdant.exportVerilog' }
  command.arguments = { vim.uri_from_bufnr(0) }
  client:exec_cmd(command, { bufnr = vim.api.nvim_get_current_buf() }, function(failure, result)
    if failure then
      return server.report(failure.message)
    end
    -- Buffers may still hold an earlier export.
    vim.cmd.checktime()
    local folder = vim.fn.fnamemodify(vim.uri_to_fname(result.file), ':~:.:h')
    vim.notify(('Virdant: wrote %d %s to %s'):format(#result.files, #result.files == 1 and 'file' or 'files', folder))
  end)
end

return M
