package dev.graft.runtime.tally;

/** How many calls have finished, and how many of those have failed. */
public record Rate(long calls, long failures) {
    public static final Rate NONE = new Rate(0, 0);

    /** A surprise that chance gives less than once in 400 times. */
    static final double UNLIKELY = 6;

    private static final int LONG_ENOUGH = 1000;

    public Rate plus(Rate other) {
        return new Rate(calls + other.calls, failures + other.failures);
    }

    double share() {
        return calls == 0 ? 0 : (double) failures / calls;
    }

    /** Returns how badly a true rate fits. By Chernoff's bound, chance strays this far to one side with at most exp(-surprise). */
    double surprise(double rate) {
        return term(failures, rate) + term(calls - failures, 1 - rate);
    }

    private double term(long count, double chance) {
        return count == 0 ? 0 : count * Math.log(count / (calls * chance));
    }

    double surpriseAfter(Rate earlier) {
        return surprise((earlier.failures + 0.5) / (earlier.calls + 1));
    }

    /** Returns what is known after later calls: all together, unless those are enough alone or tell of another rate. */
    Rate then(Rate later) {
        return later.calls >= LONG_ENOUGH || later.surpriseAfter(this) > UNLIKELY ? later : plus(later);
    }
}
