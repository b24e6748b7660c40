-- :checkhealth virdant. It shows which server is used, and what is missing.

local health = vim.health

local M = {}

local VERSION_TIMEOUT_MS = 5000

local function check_program()
  local server = require('virdant.server')
  local missing = server.missing_program_message()
  if missing then
    health.error(missing, 'Or give its path: see :help virdant-setup')
    return
  end
  local path = vim.fn.exepath(server.program())
  -- If the program cannot even start, `result` is the error's message.
  local started, result = pcall(function()
    return vim.system({ path, '--version' }, { text = true }):wait(VERSION_TIMEOUT_MS)
  end)
  if started and result.code == 0 then
    health.ok(('%s (%s)'):format(vim.trim(result.stdout), path))
  else
    local reason = started and result.stderr or result
    health.error(('`%s --version` fails: %s'):format(path, reason))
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

local function check_simulator()
  if vim.fn.executable('iverilog') == 1 then
    health.ok(('Icarus Verilog (%s)'):format(vim.fn.exepath('iverilog')))
  else
    local advice = 'Install the package `iverilog`, or `icarus-verilog` in Homebrew'
    health.warn(':VirdantSim needs Icarus Verilog', advice)
  end
end

function M.check()
  health.start('Language server')
  if vim.fn.has('nvim-0.11') == 0 then
    health.error('This plugin needs Neovim 0.11 or later')
    return
  end
  check_program()
  check_clients()

  health.start('Simulation')
  check_simulator()
end

return M
