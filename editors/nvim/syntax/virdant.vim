" Highlighting for both editions of Virdant.
"
" Words that are not reserved in edition 2026, such as `memory` or `width`, are common names. So
" they count as keywords only where the text around them fits, which `\ze` and `@<=` test. The
" server's semantic tokens then colour the names.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword 48-57,_,a-z,A-Z

" Of two matches that start together the later one wins, so the general ones come first.
syntax match virdantOperator /[-+]\.\=\|[*&|^~!<>=]\|\.\./
syntax match virdantDelimiter /::/
syntax match virdantDelimiter /:[=:]\@!/ nextgroup=virdantType skipwhite
syntax match virdantDelimiter /\$/ nextgroup=virdantType
syntax match virdantOperator /=>/
syntax match virdantDriver /:=:\=\|<=\|#=#\=\|#-/
syntax match virdantMember /\.\@1<!\.\h\w*/
syntax match virdantOperator /->/ nextgroup=virdantField,virdantMethod,virdantResultType skipwhite
syntax match virdantField /\h\w*/ contained
syntax match virdantMethod /\h\w*\ze(/ contained
syntax match virdantResultType /\v(\) -\> )@5<=\h\w*(::\h\w*)?/ contained
      \ nextgroup=virdantTypeArguments
syntax match virdantCall /\<\h\w*\ze(/
syntax match virdantBuiltin /\v<(word|zext|sext|trunc|cast|trycast|asclock|mux|any|all)\ze\(/
syntax match virdantPackage /\<\h\w*\ze::/
syntax match virdantType /\v<(Bit|Clock|Reset)>\s*[(=]@!|<Word\ze\[/ nextgroup=virdantTypeArguments
syntax match virdantConstructor /[@#]\h\w*/
" `@cell` is an annotation, but in `@some(v) =>` and `y := @none` the name is a variant.
syntax match virdantAnnotation /\v(^\s*|[)"] +)@<=\@\l\w*>(.*\=\>)@!/

" A type, wherever `nextgroup` says that one follows.
syntax match virdantType /\v\h\w*(::\h\w*)?/ contained nextgroup=virdantTypeArguments
syntax region virdantTypeArguments matchgroup=virdantDelimiter start=/\[/ end=/\]/ oneline contained
      \ contains=virdantType,virdantNumber,virdantOperator,virdantWidth
syntax match virdantWidth /\v<\l\w*>(::|\[)@!/ contained

" Literals.
syntax match virdantNumber /\v<(0x\x[0-9a-fA-F_]*|0b[01][01_]*|\d[0-9_]*)(w\d+)?>/
syntax keyword virdantBoolean true false
syntax keyword virdantSpecial it dontcare
syntax match virdantHole /?/

" The heads of items and of instances.
syntax keyword virdantImport import nextgroup=virdantName skipwhite
syntax keyword virdantModifier ext export builtin client server
syntax match virdantModifier
      \ /\v<pub\ze\s+(ext|export|mod|struct|union|enum|builtin|socket|platform)>/
syntax match virdantModifier /\v<(master|slave|forward|reverse)\ze\s+socket>/
syntax keyword virdantItem struct union enum
syntax keyword virdantItem mod socket type nextgroup=virdantType,virdantInstance skipwhite
syntax match virdantInstance /\v\h\w*\ze\s+of>/ contained
syntax match virdantItem /\v<platform\ze\s+\h\w*\s*\{/ nextgroup=virdantType skipwhite
syntax match virdantItem /\v<fn\ze\s+\h\w*\s*\(/
syntax keyword virdantKeyword of nextgroup=virdantType skipwhite
syntax match virdantKeyword /\v(<mod\s+\w+\s+)@80<=for>/ nextgroup=virdantType skipwhite
syntax match virdantKeyword /\v(<type\s+\w+\s+)@80<=width>/

" Declarations of signals.
syntax keyword virdantSignal incoming outgoing wire reg cosi soci nextgroup=virdantName skipwhite
syntax match virdantSignal /\v<(implicit|mosi|miso|ciso|bus|net)\ze\s+\h\w*\s*:[=:]@!/
      \ nextgroup=virdantName skipwhite
syntax match virdantSignal /\v<memory\ze\s+\h\w*\s*\[/ nextgroup=virdantName skipwhite
syntax match virdantName /\v\h\w*\ze\s*(:|\[|;|$)/ contained

" The words of statements and expressions.
syntax keyword virdantConditional when match case else
syntax match virdantConditional /\v<if\ze(\s*[{(]|\s+[[:alnum:]_!~@#]|\s+-\w)/
syntax match virdantConditional /\v<with\ze\s+([[:alnum:]_]|[@#]\h)/
syntax keyword virdantKeyword on dyn unused dependson
syntax match virdantKeyword /\v<let\ze\s+\h\w*\s*(\=[=>]@!|:[=:]@!)/
      \ nextgroup=virdantLetName skipwhite
syntax match virdantLetName /\h\w*/ contained
syntax match virdantKeyword /\v(^\s*|[{}]\s*)@80<=drop\ze\s+(dependson>)@!\h/
syntax match virdantKeyword /\v<(initial|where|tap)\ze\s+(else>|case>)@!\h/
syntax match virdantKeyword /\v([[:alnum:]_\]] +)@20<=default\ze\s+([[:alnum:]_@$(~]|#\h)/
syntax match virdantKeyword /\v(:\s*\h[[:alnum:]_:]*(\[.*\])? +)@120<=async>/

" Strings and comments. lua/virdant/indent.lua knows these groups by name.
syntax region virdantString start=/"/ skip=/\\./ end=/"/ contains=virdantEscape,@Spell
syntax match virdantEscape /\v\\([abefnrtv\\"'?]|x\x\x|\o{1,3})/ contained
syntax keyword virdantTodo TODO FIXME XXX contained
syntax match virdantComment #//.*# contains=virdantTodo,@Spell
syntax match virdantDocComment #//[>!].*# contains=virdantTodo,@Spell
syntax region virdantBlockComment start=#/\*# end=#\*/# contains=virdantTodo,@Spell

syntax sync minlines=200

highlight default link virdantAnnotation PreProc
highlight default link virdantBlockComment Comment
highlight default link virdantBoolean Boolean
highlight default link virdantBuiltin Function
highlight default link virdantCall Function
highlight default link virdantComment Comment
highlight default link virdantConditional Conditional
highlight default link virdantConstructor Constant
highlight default link virdantDelimiter Delimiter
highlight default link virdantDocComment SpecialComment
highlight default link virdantDriver Statement
highlight default link virdantEscape SpecialChar
highlight default link virdantHole Todo
highlight default link virdantImport Include
highlight default link virdantInstance Identifier
highlight default link virdantItem Keyword
highlight default link virdantKeyword Keyword
highlight default link virdantMethod Function
highlight default link virdantModifier Keyword
highlight default link virdantNumber Number
highlight default link virdantOperator Operator
highlight default link virdantPackage Identifier
highlight default link virdantResultType Type
highlight default link virdantSignal Keyword
highlight default link virdantSpecial Special
highlight default link virdantString String
highlight default link virdantTodo Todo
highlight default link virdantType Type

" Most colour schemes paint all variables alike. These tell the server's kinds of signal apart.
highlight default link @lsp.mod.input.virdant Identifier
highlight default link @lsp.mod.output.virdant String
highlight default link @lsp.mod.inout.virdant String
highlight default link @lsp.typemod.variable.register.virdant Special
highlight default link @lsp.mod.memory.virdant Special

let b:current_syntax = 'virdant'
