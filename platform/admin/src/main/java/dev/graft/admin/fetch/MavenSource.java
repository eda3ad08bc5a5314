package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.CallFailure;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an {@code mvn:} source, in Maven's spelling with colons or in Karaf's with slashes. */
final class MavenSource {
    private static final String NAME = "[\\w.-]+";
    private static final String VERSION = "[\\w.+-]+|[\\[(][\\w.,+ -]*[\\])]";
    private static final Pattern COLONS =
            Pattern.compile("mvn:(%1$s)[:/](%1$s)((?::%1$s){0,2})[:/](%2$s)".formatted(NAME, VERSION));

    // A repository before the "!" is passed over, since settings.xml says where to look.
    private static final Pattern SLASHES =
            Pattern.compile("mvn:(?:.*!)?(%1$s)/(%1$s)(?:/(%2$s)?(?:/(%1$s)?(?:/(%1$s))?)?)?".formatted(NAME, VERSION));

    private MavenSource() {}

    /** Returns the source as Maven writes it. */
    static String coordinates(String source) {
        Matcher parts = SLASHES.matcher(source);
        if (parts.matches()) {
            String type = requireNonNullElse(parts.group(4), "jar").replaceFirst("^bundle$", "jar");
            String version = requireNonNullElse(parts.group(3), "LATEST").replaceFirst("^(LATEST|RELEASE)$", "[0,)");
            String kind =
                    parts.group(5) != null ? ":" + type + ":" + parts.group(5) : type.equals("jar") ? "" : ":" + type;
            return parts.group(1) + ":" + parts.group(2) + kind + ":" + version;
        }
        parts = COLONS.matcher(source);
        if (!parts.matches()) {
            throw malformed(source);
        }
        return parts.replaceFirst("$1:$2$3:$4");
    }

    /** Returns the coordinates of a source that must be a jar. */
    static String jar(String source) {
        String coordinates = coordinates(source);
        if (!coordinates.matches("[^:]+:[^:]+(:jar(:[^:]+)?)?:[^:]+")) {
            throw malformed(source);
        }
        return coordinates;
    }

    private static CallFailure malformed(String source) {
        return CallFailure.misuse("\"" + Fetcher.shown(source)
                + "\" must have the form mvn:GROUP:ARTIFACT:VERSION or mvn:GROUP:ARTIFACT:jar:CLASSIFIER:VERSION");
    }
}
