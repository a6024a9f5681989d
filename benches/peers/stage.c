/* The stiff workload's equations and Jacobian, for R's deSolve. */

static double parameters[2]; /* epsilon, effort */

void initialise(void (*fetch)(int *, double *)) {
    int count = 2;
    fetch(&count, parameters);
}

void derivative(int *n, double *t, double *x, double *out, double *extra, int *flags) {
    double epsilon = parameters[0], effort = parameters[1];
    double loss = 0.5 + 0.1 * (x[2] + x[3] + x[4]) + 0.2 * x[0];
    out[0] = -0.8 * x[0] + (5 * x[2] + 10 * x[3] + 7.5 * x[4] - x[0] * loss) / epsilon;
    out[1] = 0.8 * x[0] - (1 + 0.5 * effort) * x[1];
    for (int stage = 2; stage < 5; stage++)
        out[stage] = 0.8 * x[stage - 1] - (1 + effort) * x[stage];
}

void jacobian(int *n, double *t, double *x, int *lower, int *upper, double *out, int *rows,
              double *extra, int *flags) {
    double epsilon = parameters[0], effort = parameters[1], eggs[5] = {0, 0, 5, 10, 7.5};
    out[0] = -0.8 - (0.5 + 0.1 * (x[2] + x[3] + x[4]) + 0.4 * x[0]) / epsilon;
    for (int stage = 1; stage < 5; stage++) {
        out[stage * *rows] = stage > 1 ? (eggs[stage] - 0.1 * x[0]) / epsilon : 0;
        out[(stage - 1) * *rows + stage] = 0.8;
        out[stage * *rows + stage] = -1 - (stage > 1 ? 1 : 0.5) * effort;
    }
}
