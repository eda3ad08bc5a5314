package dev.graft.runtime.tally;

/**
 * Wald's test of an earlier rate of failures against a clearly higher one. While the true rate is no higher than the
 * earlier one, the likelihood ratio is a supermartingale. So by Ville's inequality it ever reaches 1/p with a chance of at
 * most p, however often it is looked at.
 *
 * @param perFailure what a failure adds to the ratio's logarithm
 * @param mostlyWorked whether {@link #CLEAN_SWEEP} failures and no success decide, however little the history has shown
 */
record SequentialTest(double perFailure, double perSuccess, boolean mostlyWorked) {
    private static final int CLEAN_SWEEP = 20;
    private static final double MOSTLY = 0.6;

    // With MOSTLY to the power of CLEAN_SWEEP, they are the one change in 1,000 that may be undone by chance.
    private static final double FALSE_ALARM = 0.00086;
    private static final double MISLEADING_HISTORY = 0.0001;

    private static final int ASSUMED_CALLS = 10;
    private static final double HEALTHY = 0.03;
    private static final double ASSUMED = 0.2;
    private static final double LOWEST = 0.01;
    private static final double HIGHEST = 0.999;

    /** @param parts among how many tests the chance of an error is shared */
    static SequentialTest against(Rate before, int parts) {
        double earlier = earlierRate(before, parts);
        double worse = Math.min(earlier + Math.sqrt(earlier * (1 - earlier)) / 2, (1 + earlier) / 2);
        return new SequentialTest(
                Math.log(worse / earlier),
                Math.log((1 - worse) / (1 - earlier)),
                (before.failures() + ASSUMED * ASSUMED_CALLS) / (before.calls() + ASSUMED_CALLS) <= MOSTLY);
    }

    /** Returns the highest rate that a history allows. A short one allows nearly any, and is not held against a command. */
    static double earlierRate(Rate before, int parts) {
        double low = before.share();
        double high = 1;
        for (int i = 0; i < 20; i++) {
            double middle = (low + high) / 2;
            if (before.surprise(middle) < Math.log(parts / MISLEADING_HISTORY)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        boolean oftenFails = before.share() > HEALTHY && before.surprise(HEALTHY) > Rate.UNLIKELY;
        return Math.max(LOWEST, Math.min(high, oftenFails ? HIGHEST : ASSUMED));
    }

    /** Returns the evidence that decides, for a test that has one of so many equal shares in the chance of an error. */
    static double threshold(int shares) {
        return Math.log(shares / FALSE_ALARM);
    }

    double evidence(long calls, long failures) {
        return mostlyWorked && failures == calls && calls >= CLEAN_SWEEP
                ? Double.POSITIVE_INFINITY
                : failures * perFailure + (calls - failures) * perSuccess;
    }
}
