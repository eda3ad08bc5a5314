package dev.graft.evolve.api;

/**
 * What the genes of a problem's individuals are. A following run keeps its population while the genome stays equal.
 *
 * @param kind {@link #BITS}, {@link #REALS}, or a plugin's own word, by which its operators know their problems
 * @param length the number of genes, at least 1
 * @param min the least value of a gene
 * @param max the greatest value of a gene
 * @param continuous whether a gene may take any value between the bounds. In a plugin's own kind such a gene may also
 *     be NaN, for absent; operators that do not know the kind may move it to the other parent, but give it no value
 */
public record Genome(String kind, int length, double min, double max, boolean continuous) {
    /** The kind whose genes are 0 or 1. */
    public static final String BITS = "bits";

    /** The kind whose genes are any numbers within the bounds. */
    public static final String REALS = "reals";

    /** Throws {@link IllegalArgumentException} if there are no genes, or the bounds are not finite and in order. */
    public Genome {
        if (length < 1 || min > max || !Double.isFinite(max - min)) {
            throw new IllegalArgumentException("a genome needs at least one gene, and finite bounds in order");
        }
    }

    /** Returns a genome of the kind {@link #BITS}. */
    public static Genome bits(int length) {
        return new Genome(BITS, length, 0, 1, false);
    }

    /** Returns a genome of the kind {@link #REALS}. */
    public static Genome reals(int length, double min, double max) {
        return new Genome(REALS, length, min, max, true);
    }

    /** Returns the nearest value within the bounds; NaN stays NaN. */
    public double clamp(double gene) {
        return Math.max(min, Math.min(max, gene));
    }

    /** Throws {@link IllegalArgumentException}, with a message that names the operator, unless this is of that kind. */
    public void requireKind(String needed, String operator) {
        if (!kind.equals(needed)) {
            throw unfit(operator, "a genome of " + needed);
        }
    }

    /** Throws {@link IllegalArgumentException}, with a message that names the operator, unless this is continuous. */
    public void requireContinuous(String operator) {
        if (!continuous) {
            throw unfit(operator, "real numbers");
        }
    }

    private IllegalArgumentException unfit(String operator, String needs) {
        return new IllegalArgumentException(operator + " needs " + needs + ", but this problem has a genome of " + kind
                + "; name another operator, or none for the problem's own");
    }
}
