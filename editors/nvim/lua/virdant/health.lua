-- :checkhealth virdant

local health = vim.health

local M = {}

local function check_program()
  local server = require('virdant.server')
  if server.missing() then
    return health.error(server.missing(), 'Or give its path: see :help virdant-setup')
  end
  local path = vim.fn.exepath(server.program())
  local started, result = pcall(function()
    return vim.system({ path, '--version' }, { text = true }):wait(5000)
  end)
  if started and result.code == 0 then
    health.ok(('%s (%s)'):format(vim.trim(result.stdout), path))
  else
    health.error(('`%s --version` fails: %s'):format(path, started and result.stderr or result))
  end
end

local function check_clients()
  -- `vim.lsp.is_enabled` came with 0.11.2.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('virdant') then
    health.warn('The server is not enabled', "Add `vim.lsp.enable('virdant')` to your init.lua")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'virdant' })) do
    health.ok('Running for ' .. (client.root_dir or 'files outside any project'))
  end
end

function M.check()
  health.start('Language server')
  if vim.fn.has('nvim-0.11') == 0 then
    return health.error('This plugin needs Neovim 0.11 or later')
  end
  check_program()
  check_clients()

  health.start('Simulation')
  if vim.fn.executable('iverilog') == 1 then
    health.ok(('Icarus Verilog (%s)'):format(vim.fn.exepath('iverilog')))
  else
    health.warn(':VirdantSim needs Icarus Verilog', 'Install the package `iverilog`, or `icarus-verilog` in Homebrew')
  end
end

return M
