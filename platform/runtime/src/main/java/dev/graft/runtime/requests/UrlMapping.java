package dev.graft.runtime.requests;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Which requests a whiteboard service has a part in.
 *
 * @param context the path of its servlet context; empty for the root
 * @param pattern as the Servlet specification has it
 * @param servlet whether it answers requests, and does not only see them on their way
 */
record UrlMapping<T>(T owner, String context, String pattern, boolean servlet) {
    private static final int NONE = -1;
    private static final int EXACT = 1 << 20;

    /** Returns the mappings that a request meets: the servlets that fit best, and all else that fits. */
    static <T> List<UrlMapping<T>> met(List<UrlMapping<T>> all, String path) {
        Comparator<UrlMapping<T>> better = Comparator.<UrlMapping<T>>comparingInt(one -> one.context.length())
                .thenComparingInt(one -> one.fit(path));
        List<UrlMapping<T>> fitting =
                all.stream().filter(one -> one.fit(path) != NONE).toList();
        Optional<UrlMapping<T>> best =
                fitting.stream().filter(UrlMapping::servlet).max(better);
        return fitting.stream()
                .filter(one -> !one.servlet || better.compare(one, best.orElseThrow()) == 0)
                .toList();
    }

    /** An exact pattern beats a prefix, that a shorter prefix, that an extension, and that the default. */
    private int fit(String path) {
        if (!isBelow(path, context)) {
            return NONE;
        }
        String rest = path.substring(context.length());
        if (pattern.endsWith("/*")) {
            return isBelow(rest, pattern.substring(0, pattern.length() - 2)) ? pattern.length() : NONE;
        } else if (pattern.startsWith("*.")) {
            return rest.endsWith(pattern.substring(1)) ? 1 : NONE;
        } else if (pattern.equals("/")) {
            return 0;
        } else if (rest.equals(pattern) || (pattern.isEmpty() && rest.equals("/"))) {
            return EXACT;
        }
        // Felix takes an exact pattern for a prefix too.
        return !pattern.isEmpty() && isBelow(rest, pattern) ? pattern.length() + 2 : NONE;
    }

    private static boolean isBelow(String path, String prefix) {
        return path.startsWith(prefix) && (path.length() == prefix.length() || path.charAt(prefix.length()) == '/');
    }
}
