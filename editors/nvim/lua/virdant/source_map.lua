-- Looks up the answer to `virdant/verilog` in both directions.
--
-- Mappings nest: a statement lies inside its module, on both sides. The smallest mapping around a
-- place is the best match.

--- A piece of source, and the lines of Verilog that it became.
---@class virdant.Mapping
---@field source lsp.Range
---@field startLine integer
---@field endLine integer

--- Lines from 0, both ends included.
---@alias virdant.Span { first: integer, last: integer }

local M = {}

---@param a lsp.Position
---@param b lsp.Position
---@return boolean
local function at_or_before(a, b)
  return a.line < b.line or (a.line == b.line and a.character <= b.character)
end

---@param outer lsp.Range
---@param inner lsp.Range
---@return boolean
local function covers(outer, inner)
  return at_or_before(outer.start, inner.start) and at_or_before(inner['end'], outer['end'])
end

--- The Verilog of the smallest construct around a position. It may be in several places.
---@param mappings virdant.Mapping[]
---@param position lsp.Position
---@return virdant.Span[]
function M.verilog_of(mappings, position)
  local point = { start = position, ['end'] = position }
  local smallest ---@type lsp.Range?
  for _, mapping in ipairs(mappings) do
    if covers(mapping.source, point) and (not smallest or covers(smallest, mapping.source)) then
      smallest = mapping.source
    end
  end

  local spans = {}
  for _, mapping in ipairs(mappings) do
    if vim.deep_equal(mapping.source, smallest) then
      table.insert(spans, { first = mapping.startLine, last = mapping.endLine })
    end
  end
  return spans
end

--- The source of the smallest piece of Verilog around a line.
---@param mappings virdant.Mapping[]
---@param line integer
---@return lsp.Range?
function M.source_of(mappings, line)
  local source ---@type lsp.Range?
  local smallest_length = math.huge
  for _, mapping in ipairs(mappings) do
    local is_around = mapping.startLine <= line and line <= mapping.endLine
    local length = mapping.endLine - mapping.startLine
    if is_around and length < smallest_length then
      source = mapping.source
      smallest_length = length
    end
  end
  return source
end

return M
