-- 'indentexpr', by the rules of `virdant-ls fmt`.
--
-- A line is indented by one level for each open brace, and by one more if it continues a statement.
-- Counting from the top would be slow in a long file, so this starts from the indent of the code
-- above, and adds what has changed since. Rows and columns count from 1.

local M = {}

--- The end of a line whose statement goes on below: `:=`, `:=:`, `<=`, `=>`, `#-`, `#=` or `#=#`.
local OPEN_ENDED = vim.regex([[\v(:\=:?|\<\=|\=\>|#[-=]|#\=#)\s*$]])
--- A line whose code ends in `;`.
local ENDS_IN_SEMICOLON = [[\v^[^/]*;\s*(//.*)?$]]
--- What 'indentexpr' returns to leave a line as it is.
local KEEP_INDENT = -1

--- The syntax group of the comment or the string at a place, or nil if there is code.
---@param row integer
---@param column integer
---@return string?
local function comment_or_string_at(row, column)
  local outermost = vim.fn.synstack(row, column)[1]
  if not outermost then
    return nil
  end
  local group = vim.fn.synIDattr(outermost, 'name')
  if group:find('Comment$') or group == 'virdantString' then
    return group
  end
  return nil
end

--- Whether a line starts inside a block comment or a string.
---@param row integer
---@return boolean
local function starts_inside_token(row)
  if row == 1 then
    return false
  end
  local past_the_end = #vim.fn.getline(row - 1) + 1
  local group = comment_or_string_at(row - 1, past_the_end)
  local may_span_lines = group == 'virdantBlockComment' or group == 'virdantString'
  return may_span_lines and comment_or_string_at(row, 1) == group
end

--- A line without its comments. Each character of a string becomes `"`, which hides its braces.
---@param row integer
---@return string
local function code_of(row)
  local line = vim.fn.getline(row)
  -- Asking for syntax groups is slow, and most lines need none.
  if not line:find('["/]') and not comment_or_string_at(row, 1) then
    return line
  end
  local code = line:gsub('()(%S)', function(column, character)
    local group = comment_or_string_at(row, column)
    if not group then
      return character
    end
    return group == 'virdantString' and '"' or ''
  end)
  return code
end

--- The nearest row above that has code.
---@param row integer
---@return integer?
local function code_row_above(row)
  for above = row - 1, 1, -1 do
    if code_of(above):find('%S') then
      return above
    end
  end
  return nil
end

--- Whether a line continues the statement above it. Comments may lie between, but no empty line.
---@param row integer
---@return boolean
local function is_continuation(row)
  for above = row - 1, 1, -1 do
    if not vim.fn.getline(above):find('%S') then
      return false
    end
    local code = code_of(above)
    if code:find('%S') then
      return OPEN_ENDED:match_str(code) ~= nil
    end
  end
  return false
end

--- How many levels a line is indented beyond the braces that are open at its start.
---@param row integer
---@return integer
local function extra_levels(row)
  local levels = 0
  if is_continuation(row) then
    levels = levels + 1
  end
  if code_of(row):find('^%s*}') then
    levels = levels - 1
  end
  return levels
end

--- How many more braces a piece of code opens than it closes.
---@param code string
---@return integer
local function braces_opened_by(code)
  local _, opening = code:gsub('{', '')
  local _, closing = code:gsub('}', '')
  return opening - closing
end

--- Finds the line whose indent to start from, given the last line of code.
---@param row integer
---@return integer anchor the row of that line
---@return integer opened how many more braces were opened than closed, from its start on
local function find_anchor(row)
  -- The indent of a line that starts inside a comment or a string means nothing.
  local code = code_of(row)
  while starts_inside_token(row) do
    row = row - 1
    code = code_of(row) .. code
  end

  local opened = braces_opened_by(code)
  -- After `};` the next statement lines up with the line that opened the block.
  if code:find(';%s*$') then
    while opened < 0 and row > 1 do
      row = row - 1
      opened = opened + braces_opened_by(code_of(row))
    end
  end
  return row, opened
end

---@return boolean
local function is_edition_2024()
  return vim.fn.search(ENDS_IN_SEMICOLON, 'nw') > 0
end

--- The indent of a line, in columns.
---@param row integer
---@return integer
function M.of(row)
  if starts_inside_token(row) then
    return KEEP_INDENT
  end
  local above = code_row_above(row)
  if not above then
    return 0
  end

  local anchor, opened = find_anchor(above)
  local levels = opened - extra_levels(anchor) + extra_levels(row)
  -- In edition 2024, a block that opens on a continuation line keeps that line's extra level:
  --
  --     y :=
  --         match x {
  --             else => 0;
  --         };
  if opened > 0 and is_continuation(anchor) and is_edition_2024() then
    levels = levels + 1
  end
  return math.max(0, vim.fn.indent(anchor) + levels * vim.fn.shiftwidth())
end

return M
