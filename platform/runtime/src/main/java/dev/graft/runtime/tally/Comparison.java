package dev.graft.runtime.tally;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Compares all that one change has touched with how it did before: each part alone, so that a busy one hides no other, and
 * all together, so that failures add up. Judging takes no lock or memory.
 */
public final class Comparison {
    // Fewer may be one caller's bad input, however clean the past was.
    private static final int LEAST_FAILURES = 5;

    private final List<Tally> parts;
    private final Map<Tally, SequentialTest> tests = new HashMap<>();
    private final double alone;
    private final double together;

    public Comparison(List<Tally> parts) {
        this.parts = List.copyOf(parts);
        parts.forEach(part -> tests.put(part, SequentialTest.against(part.before(), parts.size())));
        // With several parts, half of the chance of an error goes to each way of looking.
        alone = SequentialTest.threshold(parts.size() == 1 ? 1 : 2 * parts.size());
        together = SequentialTest.threshold(parts.size() == 1 ? 1 : 2);
    }

    public List<Tally> parts() {
        return parts;
    }

    /** Tells whether a part's failures, by themselves or with the others', are clearly more than before. */
    public boolean isWorse(Tally part) {
        return !part.isReplaced() && (isWorseAlone(part) || (part.failures() > 0 && isWorseTogether()));
    }

    private boolean isWorseAlone(Tally part) {
        return part.failures() >= LEAST_FAILURES && part.evidence(requireNonNull(tests.get(part))) >= alone;
    }

    private boolean isWorseTogether() {
        double evidence = 0;
        long failures = 0;
        for (int i = 0; i < parts.size(); i++) {
            Tally part = parts.get(i);
            double own = part.evidence(requireNonNull(tests.get(part)));
            // One failure must not count twice, nor one that a later change may have mended.
            boolean counts = !part.isNested() && !part.isReplaced();
            evidence += counts ? own : Math.min(0, own);
            failures += counts ? part.failures() : 0;
        }
        return failures >= LEAST_FAILURES && evidence >= together;
    }

    /** Returns the parts that the evidence is about, given one that {@link #isWorse}. */
    public List<Tally> blamedWith(Tally part) {
        return isWorseAlone(part)
                ? List.of(part)
                : parts.stream()
                        .filter(other -> other.equals(part) || (other.failures() > 0 && !other.isReplaced()))
                        .toList();
    }
}
