-- The code lens that lists a module's instances, in the quickfix list.

local M = {}

---@param locations lsp.Location[]
---@param client_id integer
function M.show(locations, client_id)
  if #locations == 0 then
    vim.notify('Virdant: nothing instantiates this module')
    return
  end
  local client = assert(vim.lsp.get_client_by_id(client_id))
  local items = vim.lsp.util.locations_to_items(locations, client.offset_encoding)
  vim.fn.setqflist({}, ' ', { title = 'Instances', items = items })
  vim.cmd('botright copen')
end

return M
