-- Defines the commands and one autocommand. Each loads its module only when it is first used.

if vim.g.loaded_virdant then
  return
end
vim.g.loaded_virdant = true

vim.api.nvim_create_user_command('VirdantExport', function()
  require('virdant.export').run()
end, { bar = true, desc = 'Write the Verilog of this design, and open it' })

vim.api.nvim_create_user_command('VirdantPreview', function(command)
  require('virdant.preview').open(command.smods)
end, { bar = true, desc = "Show this file's Verilog in a split, live" })

vim.api.nvim_create_user_command('VirdantSim', function(command)
  require('virdant.sim').command(command.fargs)
end, { bar = true, nargs = '*', complete = 'file', desc = 'Simulate a module with Icarus Verilog' })

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('virdant', {}),
  desc = 'Tell virdant-ls about unsaved Verilog files and manifests',
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'virdant' then
      require('virdant.unsaved').start()
    end
  end,
})
