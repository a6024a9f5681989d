# How much noise hides the loop that rising effort draws in a stock-recruitment plot?
library(fishsweep)
library(ggplot2)

sweep <- run_sweep(list(
  name = "concealment",
  model = "maury",
  parameters = list(
    effort_profile = list(linear = rbind(c(0, 0), c(250, 25))),
    loop_years = c(24, 75)
  ),
  grid = list(noise = c(0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5)),
  replicates = 500,
  time = list(end = 250),
  series = c("ssb", "recruitment"),
  series_runs = 1,
  analyses = list(concealment = list())
))

paths <- merge(read_runs(sweep)[c("run_id", "noise")], read_series(sweep))
paths <- subset(paths, noise %in% c(0, 0.04, 0.2))
loops <- ggplot(paths, aes(ssb, recruitment, colour = time)) +
  geom_point(size = 0.8) +
  facet_wrap(~noise, labeller = label_both) +
  scale_colour_viridis_c() +
  labs(x = "SSB", y = "Recruitment", colour = "Year")
ggsave("loops.png", loops, width = 9, height = 3, dpi = 150)

shares <- ggplot(read_analysis(sweep, "concealment"), aes(noise)) +
  geom_ribbon(aes(ymin = visible_low, ymax = visible_high), alpha = 0.15) +
  geom_ribbon(aes(ymin = detected_low, ymax = detected_high), alpha = 0.15) +
  geom_line(aes(y = visible, colour = "visible to the eye")) +
  geom_line(aes(y = detected, colour = "detected by a test")) +
  labs(x = "Noise", y = "Share of runs", colour = "The loop is")
ggsave("concealment.png", shares, width = 6, height = 3.5, dpi = 150)
