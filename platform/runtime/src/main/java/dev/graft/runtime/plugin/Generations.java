package dev.graft.runtime.plugin;

import java.util.function.LongSupplier;

/**
 * When a version's services can be seen, and whose it sees. Each change that swaps plugins makes a generation of services,
 * and each version looks at exactly one.
 */
public final class Generations {
    private static final long LIVE = -1;

    private volatile long first;
    private volatile long end = Long.MAX_VALUE;
    private volatile long viewed = LIVE;
    private volatile boolean condition;

    public boolean includes(long generation) {
        return first <= generation && generation < end;
    }

    /** Tells whether its services are in no later generation. */
    public boolean hasEnd() {
        return end != Long.MAX_VALUE;
    }

    public void begin(long generation) {
        first = generation;
    }

    public void endBefore(long generation) {
        end = generation;
    }

    /** Returns the generation that it looks at, given the live one. */
    public long viewed(LongSupplier live) {
        long fixed = viewed;
        return fixed == LIVE ? live.getAsLong() : fixed;
    }

    public boolean followsLive() {
        return viewed == LIVE;
    }

    public void view(long generation) {
        viewed = generation;
    }

    public void followLive() {
        viewed = LIVE;
    }

    /** Tells whether it sees the condition that {@code @WhileLive} asks for. */
    public boolean hasCondition() {
        return condition;
    }

    public void condition(boolean met) {
        condition = met;
    }
}
