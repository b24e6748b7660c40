-- Looks up the answer to `virdant/verilog` in both directions.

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
  local smallest, spans = nil, {}
  for _, mapping in ipairs(mappings) do
    if covers(mapping.source, point) and (not smallest or covers(smallest, mapping.source)) then
      if not (smallest and covers(mapping.source, smallest)) then
        smallest, spans = mapping.source, {}
      end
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
  local smallest ---@type virdant.Mapping?
  for _, mapping in ipairs(mappings) do
    local is_around = mapping.startLine <= line and line <= mapping.endLine
    if is_around and (not smallest or mapping.endLine - mapping.startLine < smallest.endLine - smallest.startLine) then
      smallest = mapping
    end
  end
  return smallest and smallest.source
end

return M
