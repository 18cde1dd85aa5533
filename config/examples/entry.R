# A whole entry in R: least squares on the phase difference of a pair, window by window.
#
#   Rscript entry.R TASKS ANSWERS                answers the records that phasebench export wrote
#   Rscript entry.R INPUT OUTPUT FS WINDOW       answers one record, as a command of a profile

answer <- function(file, folder, fs, window) {
  phases <- as.matrix(read.csv(file))
  size <- round(window * fs)
  frequency <- coupling <- direction <- NULL
  for (start in seq(0, nrow(phases) - size, by = size)) {
    part <- phases[start + 1:size, ]
    psi <- (part[, 1] - part[, 2])[-size]
    fit <- coef(lm(diff(part) * fs ~ sin(psi) + cos(psi)))
    time <- (start + size / 2) / fs
    strength <- sqrt(colSums(fit[2:3, ]^2))
    frequency <- rbind(frequency, data.frame(time, oscillator = 1:2, natural_hz = fit[1, ] / (2 * pi)))
    coupling <- rbind(coupling, data.frame(time, source = 2:1, target = 1:2, strength))
    direction <- rbind(direction, data.frame(time, a = 1, b = 2, index = diff(strength) / sum(strength)))
  }
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  for (name in c("frequency", "coupling", "direction")) {
    write.csv(get(name), file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  }
}

given <- commandArgs(trailingOnly = TRUE)
if (length(given) == 4) {
  answer(given[1], given[2], as.numeric(given[3]), as.numeric(given[4]))
} else {
  records <- read.csv(file.path(given[1], "records.csv"))
  jobs <- c("v1_tracking", "v1_direction", "v1_signals", "v1_oscillators")
  for (k in which(records$job %in% jobs & records$phases_file != "")) {
    with(records[k, ], answer(file.path(given[1], phases_file), file.path(given[2], record), phases_fs, window))
  }
}
