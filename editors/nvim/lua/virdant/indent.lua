-- 'indentexpr', by the rules of `virdant-ls fmt`. It works from the lines just above, so it is quick in any file.

local M = {}

local CONTINUING = vim.regex([[\v(:\=:?|\<\=|\=\>|#[-=]|#\=#)\s*$]])
--- A line that ends in `;`, which shows edition 2024.
local TERMINATED = [[\v^[^/]*;\s*(//.*)?$]]

---@param row integer
---@param column integer
---@return string? # the syntax group, if this place is in a comment or a string
local function prose_at(row, column)
  local outermost = vim.fn.synstack(row, column)[1]
  local group = outermost and vim.fn.synIDattr(outermost, 'name') or ''
  return (group:find('Comment$') or group == 'virdantString') and group or nil
end

--- Whether a line starts inside a block comment or a string.
---@param row integer
---@return boolean
local function is_inside_token(row)
  if row == 1 then
    return false
  end
  local past_the_line_above = #vim.fn.getline(row - 1) + 1
  local group = prose_at(row - 1, past_the_line_above)
  return (group == 'virdantBlockComment' or group == 'virdantString') and prose_at(row, 1) == group
end

--- A line without its comments and the content of its strings.
---@param row integer
---@return string
local function code(row)
  local line = vim.fn.getline(row)
  if not line:find('["/]') and not prose_at(row, 1) then
    return line
  end
  return (line:gsub('()%S', function(column)
    local group = prose_at(row, column)
    return group and (group == 'virdantString' and '"' or '')
  end))
end

--- The nearest line above that has code, or 0. An empty line on the way ends a continuation.
---@param row integer
---@return integer row, boolean continues
local function code_above(row)
  local is_adjacent = true
  for above = row - 1, 1, -1 do
    local text = code(above)
    if text:find('%S') then
      return above, is_adjacent and CONTINUING:match_str(text) ~= nil
    end
    is_adjacent = is_adjacent and vim.fn.getline(above):find('%S') ~= nil
  end
  return 0, false
end

--- How many levels a line stands off from the braces that are open at its start.
---@param row integer
---@return integer
local function offset(row)
  local _, continues = code_above(row)
  return (continues and 1 or 0) - (code(row):find('^%s*}') and 1 or 0)
end

--- How many more braces a piece of code opens than it closes.
---@param text string
---@return integer
local function opened_by(text)
  return select(2, text:gsub('{', '')) - select(2, text:gsub('}', ''))
end

---@param row integer
---@return integer
function M.of(row)
  if is_inside_token(row) then
    return -1
  end
  local above = code_above(row)
  if above == 0 then
    return 0
  end
  local text = code(above)
  while is_inside_token(above) do
    above = above - 1
    text = code(above) .. text
  end
  -- In edition 2024, a block that opens on a continued line keeps that line's extra level up to its `};`.
  local opened = opened_by(text)
  local ends_statement = text:find(';%s*$')
  while ends_statement and opened < 0 and above > 1 do
    above = above - 1
    opened = opened + opened_by(code(above))
  end
  local kept = opened > 0 and select(2, code_above(above)) and vim.fn.search(TERMINATED, 'nw') > 0 and 1 or 0
  return math.max(0, vim.fn.indent(above) + (opened + kept - offset(above) + offset(row)) * vim.fn.shiftwidth())
end

return M
