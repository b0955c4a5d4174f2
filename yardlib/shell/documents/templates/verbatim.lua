-- A pandoc filter that passes on the code which manuscript.surround has put in attributes.
local format = FORMAT == "docx" and "openxml" or "typst"

local function surrounded(raw)
  return function(element)
    local before, after = element.attributes.before, element.attributes.after
    if before then
      element.content:insert(1, raw(format, before))
      element.content:insert(raw(format, after or ""))
      return element.content
    end
  end
end

-- pandoc leaves some of Typst's markup unescaped, such as "= " and "---". A string has none.
local function literal(word)
  if format == "typst" then
    return pandoc.RawInline(format, '#"' .. word.text:gsub('[\\"]', "\\%0") .. '";')
  end
end

-- A decimal comma would be spaced as the comma of a list, unless its number is set as text.
local function decimals(formula)
  formula.text = formula.text:gsub("%d+,%d+", "\\text{%0}")
  return formula
end

return { { Math = decimals, Span = surrounded(pandoc.RawInline), Div = surrounded(pandoc.RawBlock), Str = literal } }
