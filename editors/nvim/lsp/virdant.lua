local commands = {
  ['virdant.showInstances'] = function(command, context)
    require('virdant.instances').show(command.arguments[3], context.client_id)
  end,
  ['virdant.simulate'] = function(command)
    require('virdant.sim').run(vim.uri_to_fname(command.arguments[1]), command.arguments[2], {})
  end,
}

---@type vim.lsp.Config
return {
  cmd = { 'virdant-ls', '--stdio' },
  filetypes = { 'virdant' },
  root_markers = { 'virdant.toml', 'Virdant.toml' },
  commands = commands,
  capabilities = { experimental = { virdantCommands = vim.tbl_keys(commands) } },
}
