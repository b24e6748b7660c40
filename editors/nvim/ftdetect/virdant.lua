-- The pattern is for other spellings of the extension, such as TOP.VIR.
vim.filetype.add({
  extension = { vir = 'virdant' },
  pattern = { ['.*%.[Vv][Ii][Rr]'] = 'virdant' },
})
