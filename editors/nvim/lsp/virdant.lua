-- How Neovim starts the server, once the user calls `vim.lsp.enable('virdant')`.

--- The commands of code lenses that run in the editor. docs/protocol.md gives their arguments.
local commands = {
  ['virdant.showInstances'] = function(command, context)
    local locations = command.arguments[3]
    require('virdant.instances').show(locations, context.client_id)
  end,
  ['virdant.simulate'] = function(command)
    local uri, module = unpack(command.arguments)
    require('virdant.sim').run(vim.uri_to_fname(uri), module, {})
  end,
}

---@type vim.lsp.Config
return {
  cmd = { 'virdant-ls', '--stdio' },
  filetypes = { 'virdant' },
  root_markers = { 'virdant.toml', 'Virdant.toml' },
  commands = commands,
  -- The server offers a lens only if the client lists its command here.
  capabilities = { experimental = { virdantCommands = vim.tbl_keys(commands) } },
}
