-- Buffer options for Virdant files: comments, imports and the width of an indent.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,://>,://!,://'
vim.opt_local.formatoptions:remove('t')
vim.opt_local.formatoptions:append('croqlj')
-- With these, `gf` on the name in `import uart` opens uart.vir.
vim.bo.suffixesadd = '.vir'
vim.bo.include = [[^\s*import\s]]

-- What `virdant-ls fmt` writes.
vim.bo.expandtab = true
vim.bo.shiftwidth = 4
vim.bo.softtabstop = -1

vim.b.undo_ftplugin = 'setlocal commentstring< comments< formatoptions< suffixesadd< include<'
  .. ' expandtab< shiftwidth< softtabstop<'
