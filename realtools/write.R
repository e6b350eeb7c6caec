# Writes ../data.csv as R users do. check.py explains the names.

show <- function(name, value, width = 80) {
  old <- options(width = width)
  writeLines(capture.output(print(value)), name)
  options(old)
}

write_table <- function(kind, table) {
  named <- unclass(table)
  names(dimnames(named)) <- NULL
  forms <- list(table = table, named = named, bare = unname(named), frame = as.data.frame.matrix(table))
  for (way in names(forms)) {
    x <- forms[[way]]
    name <- function(end) paste0(kind, "-", way, end)
    write.csv(x, name(".csv"))
    write.csv(x, name("-unquoted.csv"), quote = FALSE)
    write.csv(x, name("-nolabels.csv"), row.names = FALSE)
    write.csv2(x, name("-european.csv"))
    write.table(x, name(".txt"))
    write.table(x, name("-unquoted.tsv"), sep = "\t", quote = FALSE)
    write.table(x, name("-corner.tsv"), sep = "\t", col.names = NA)
    write.table(x, name("-nolabels.txt"), row.names = FALSE)
    write.table(x, name("-noheader.txt"), col.names = FALSE)
    write.table(x, name("-noheader-nolabels.txt"), row.names = FALSE, col.names = FALSE)
    show(name("-printed.txt"), x)
    show(name("-printed-wrapped.txt"), x, width = 24)
  }
  write.ftable(ftable(table), paste0(kind, "-printed-ftable-quoted.txt"))
  show(paste0(kind, "-printed-ftable.txt"), ftable(table))
  write.csv(addmargins(table), paste0(kind, "-margins.csv"))
  write.csv(addmargins(table, 2), paste0(kind, "-margin-column.csv"))
  show(paste0(kind, "-margins-printed.txt"), addmargins(table))
  write.csv(as.data.frame(table), paste0(kind, "-long.csv"))
  write.csv(as.data.frame(table), paste0(kind, "-long-nolabels.csv"), row.names = FALSE)
  write.table(as.data.frame(table), paste0(kind, "-long.txt"))
  show(paste0(kind, "-long-printed.txt"), as.data.frame(table))
  write.csv(data.frame(truth = rownames(table), unname(named)), paste0(kind, "-label-column.csv"))
  write(t(named), paste0(kind, "-noheader-nolabels-write.txt"), ncolumns = ncol(named))
  saveRDS(table, paste0(kind, "-table.rds"))
  saveRDS(table, paste0(kind, "-ascii.rds"), ascii = TRUE, compress = FALSE)
  saveRDS(table, paste0(kind, "-xz.rds"), compress = "xz")
  save(table, file = paste0(kind, "-workspace.RData"))
  dput(named, paste0(kind, "-dput.txt"))
}

data <- read.csv("../data.csv")
counts <- table(data)[readLines("../inputs.txt"), readLines("../outputs.txt")]
write_table("counts", counts)
write_table("matrix", prop.table(counts, 1))
show("counts-printed-untitled.txt", table(data$truth, data$pred))
write.csv(t(prop.table(counts, 1)), "matrix-transposed.csv")

write.csv(data, "samples-names.csv")
write.csv(data, "samples-nolabels.csv", row.names = FALSE)
write.csv2(data, "samples-european.csv")
write.table(data, "samples-names.txt")
write.table(data, "samples-unquoted.tsv", sep = "\t", quote = FALSE)
write.table(data, "samples-noheader-nolabels.txt", row.names = FALSE, col.names = FALSE)
show("samples-printed.txt", data)
saveRDS(data, "samples-frame.rds")

cost <- as.numeric(seq_len(nrow(counts)))
write.csv(cost, "cost-numbered.csv")
write.csv(cost, "cost-nolabels.csv", row.names = FALSE)
write.table(cost, "cost-numbered.txt")
write(cost, "cost-noheader-nolabels.txt")
show("cost-printed.txt", cost)
show("cost-printed-wrapped.txt", cost + 1e-6, width = 20)
show("cost-printed-named.txt", setNames(cost, rownames(counts)))
