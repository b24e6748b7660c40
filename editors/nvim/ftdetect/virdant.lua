vim.filetype.add({ extension = { vir = 'virdant' } })
