package dev.graft.runtime.requests;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.tally.Tallies;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which requests a whiteboard service has a part in.
 *
 * @param context the path of its servlet context; empty for the root
 * @param pattern as the Servlet specification has it
 * @param servlet whether it answers requests, and does not only see them on their way
 * @param counted the name of its tally
 */
record UrlMapping<T>(T owner, String context, String pattern, boolean servlet, String counted) {
    private static final int NONE = -1;
    private static final int EXACT = 1 << 20;

    UrlMapping(T owner, String context, String pattern, boolean servlet) {
        this(owner, context, pattern, servlet, Tallies.ofServlet(context + pattern));
    }

    /** Returns the mappings that a request meets: the servlets that fit best, and all else that fits. */
    static <T> List<UrlMapping<T>> met(List<UrlMapping<T>> all, String path) {
        UrlMapping<T> best = best(all, path);
        return all.stream()
                .filter(one -> one.fit(path) != NONE
                        && (!one.servlet
                                || one.rank(path) == requireNonNull(best).rank(path)))
                .toList();
    }

    /** Returns a servlet that fits best, or null if none fits. It takes no memory, since each request asks. */
    static <T> @Nullable UrlMapping<T> best(List<UrlMapping<T>> all, String path) {
        UrlMapping<T> best = null;
        long highest = NONE;
        for (int i = 0; i < all.size(); i++) {
            long rank = all.get(i).servlet ? all.get(i).rank(path) : NONE;
            if (rank > highest) {
                highest = rank;
                best = all.get(i);
            }
        }
        return best;
    }

    /** The longer context comes first. */
    private long rank(String path) {
        int fit = fit(path);
        return fit == NONE ? NONE : ((long) context.length() << Integer.SIZE) + fit;
    }

    /** An exact pattern beats a prefix, that a shorter prefix, that an extension, and that the default. */
    private int fit(String path) {
        if (!isBelow(path, 0, context, context.length())) {
            return NONE;
        }
        int start = context.length();
        int rest = path.length() - start;
        int length = pattern.length();
        if (pattern.endsWith("/*")) {
            return isBelow(path, start, pattern, length - 2) ? length : NONE;
        } else if (pattern.startsWith("*.")) {
            return rest >= length - 1 && path.regionMatches(path.length() - length + 1, pattern, 1, length - 1)
                    ? 1
                    : NONE;
        } else if (pattern.equals("/")) {
            return 0;
        } else if (pattern.isEmpty()) {
            return rest <= 1 ? EXACT : NONE;
        }
        // Felix takes an exact pattern for a prefix too.
        return !isBelow(path, start, pattern, length) ? NONE : rest == length ? EXACT : length + 2;
    }

    /** Tells whether the path from some index on is, or lies below, the first so many characters of a prefix. */
    private static boolean isBelow(String path, int start, String prefix, int length) {
        return path.regionMatches(start, prefix, 0, length)
                && (path.length() == start + length || path.charAt(start + length) == '/');
    }
}
