# Writes values.csv, so that the tests need no R. Run from the repository's root.
library(mgcv)
values <- list()
keep <- function(name, x) values[[name]] <<- data.frame(name = name, value = as.numeric(x))
example <- function(file) read.csv(file.path("data/examples/files", file))

# Smooths
flow <- example("priest_rapids_survival_flow.csv")
at <- data.frame(x = c(80, 120, 160, 200))
fit <- gam(survival ~ s(x, bs = "cr", k = 7), method = "REML",
           data = transform(flow, x = flow_priest_rapids_kcfs))
keep("gam_flow", predict(fit, at))
x <- (1:60) / 6
wave <- data.frame(x = x, y = sin(x) + 0.4 * cos(37 * x^2))
fit <- gam(y ~ s(x, bs = "cr", k = 10), data = wave, method = "REML")
wanted <- predict(fit, data.frame(x = c(1, 3, 5, 7, 9)), se.fit = TRUE)
keep("gam_wave", wanted$fit)
keep("gam_wave_se", wanted$se.fit)
keep("gam_wave_edf", sum(fit$edf))

# Flow beside a covariate
fit <- lm(survival ~ flow_priest_rapids_kcfs + flow_john_day_kcfs, flow)
keep("flow_adjusted", summary(fit)$coefficients[2, c(1, 2, 4)])

# Log-linear models
rapids <- merge(example("priest_rapids_recoveries.csv"), flow[, c("tag_code", "flow_mcnary_kcfs")])
rapids$exposure <- log(rapids$released * rapids$sampling_fraction)
exactly <- glm.control(epsilon = 1e-13, maxit = 100)
quasi <- function(model, data = rapids)
  glm(update(model, observed ~ . + offset(exposure)), quasipoisson, data, control = exactly)
slopes <- quasi(~ factor(age) + area * flow_mcnary_kcfs)
keep("slopes_fit", c(deviance(slopes), df.residual(slopes), summary(slopes)$dispersion))
keep("slopes_flow", summary(slopes)$coefficients["flow_mcnary_kcfs", 1:2])
keep("slopes_f", anova(quasi(~ factor(age) + area + flow_mcnary_kcfs), slopes, test = "F")[2, 5:6])
main <- quasi(~ factor(brood_year) + factor(age) + area)
top <- order(-cooks.distance(main))[1:5]
keep("main_cook", cooks.distance(main)[top])
keep("main_leverage", hatvalues(main)[top])
keep("main_deviance_residuals", sort(residuals(main, "deviance"))[c(1, 72, 144)])
size <- glm(observed ~ factor(age) + area + log(released) + offset(log(sampling_fraction)),
            quasipoisson, rapids, control = exactly)
keep("release_size", summary(size)$coefficients["log(released)", 1:2])

write.csv(do.call(rbind, values), "tests/reference/values.csv", row.names = FALSE, quote = FALSE)
