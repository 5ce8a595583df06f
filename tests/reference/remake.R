# Recomputes the reference values that come from R packages. From the repository's root:
#
#     Rscript tests/reference/remake.R [NAME ...] [--out FOLDER]
#
# It reads the inputs from NAME.json, and says how far the stored values lie from the new ones.
# With --out it also writes the files with the new values into that folder.

TOLERANCE <- 1e-8

dip <- function(case) list(dip = diptest::dip(case$data))

huber <- function(case) {
  fit <- function(...) MASS::rlm(case$y ~ case$x, ...)
  line <- function(f) list(intercept = coef(f)[[1]], slope = coef(f)[[2]], scale = f$s)
  usual <- fit()
  c(line(usual), list(converged = usual$converged, tight = line(fit(acc = 1e-13, maxit = 1000))))
}

mean_shift <- function(case) {
  H <- case$bandwidth^2 * diag(ncol(case$data))
  fit <- ks::kms(case$data, H = H, tol.iter = 1e-12, max.iter = 5000)
  list(modes = unname(fit$mode), labels = fit$label - 1)
}

mvee <- function(case) {
  hull <- cluster::ellipsoidhull(case$data, tol = 1e-10, maxit = 1e6)
  list(volume = cluster::volume(hull), center = unname(hull$loc))
}

# The depths come from remake.py. These recipes give a second opinion, and write no file.
halfspace <- function(case) {
  if (ncol(case$data) == 1) return(list())
  list(depth = ddalpha::depth.halfspace(case$points, case$data, exact = TRUE))
}

skeleton <- function(beta) {
  function(case) list(depth = ddalpha::depth.betaSkeleton(case$points, case$data, beta = beta))
}

simplicial <- function(case) {
  list(depth = ddalpha::depth.simplicial(case$points, case$data, exact = TRUE))
}

RECIPES <- list(
  dip = list(package = "diptest", compute = dip),
  huber = list(package = "MASS", compute = huber),
  mean_shift = list(package = "ks", compute = mean_shift),
  mvee = list(package = "cluster", compute = mvee),
  halfspace = list(package = "ddalpha", compute = halfspace),
  lens = list(package = "ddalpha", compute = skeleton(2)),
  simplicial = list(package = "ddalpha", compute = simplicial),
  spherical = list(package = "ddalpha", compute = skeleton(1))
)

difference <- function(stored, new) {
  stored <- unlist(stored[names(new)])
  new <- unlist(new)
  if (length(stored) != length(new)) Inf else max(0, abs(stored - new))
}

# jsonlite writes at most 15 digits, and a double needs 17.
in_full <- function(x) {
  text <- if (is.matrix(x)) apply(x, 1, in_full) else sprintf("%.17g", x)
  structure(if (length(x) > 1) paste0("[", toString(text), "]") else text, class = "json")
}

remake <- function(name, out) {
  recipe <- RECIPES[[name]]
  file <- paste0(name, ".json")
  stored <- jsonlite::fromJSON(file.path("tests", "reference", file), simplifyDataFrame = FALSE)
  new <- lapply(stored$cases, recipe$compute)
  gap <- max(mapply(difference, stored$cases, new))
  cat(sprintf(
    "%s: %s with %s %s, greatest difference %.1g\n", name,
    if (gap <= TOLERANCE) "agrees" else "DIFFERS",
    recipe$package, packageDescription(recipe$package)$Version, gap
  ))
  if (!is.null(out) && recipe$package != "ddalpha") {
    dir.create(out, showWarnings = FALSE, recursive = TRUE)
    stored$cases <- Map(modifyList, stored$cases, new)
    exact <- rapply(stored, in_full, c("numeric", "matrix"), how = "replace")
    jsonlite::write_json(exact, file.path(out, file), auto_unbox = TRUE, json_verbatim = TRUE)
  }
  gap <= TOLERANCE
}

chosen <- commandArgs(trailingOnly = TRUE)
out <- NULL
flag <- match("--out", chosen)
if (!is.na(flag)) {
  out <- chosen[flag + 1]
  if (is.na(out)) stop("--out needs a folder.")
  chosen <- chosen[-c(flag, flag + 1)]
}
if (!length(chosen)) chosen <- names(RECIPES)
if (!all(chosen %in% names(RECIPES))) stop("Each NAME must be one of ", toString(names(RECIPES)))
quit(status = if (all(vapply(chosen, remake, logical(1), out = out))) 0 else 1)
