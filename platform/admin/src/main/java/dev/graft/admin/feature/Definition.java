package dev.graft.admin.feature;

import dev.graft.store.revision.PlainJars;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.framework.Version;

/**
 * A feature as its file defines it. A conditional part is one too, named {@code FEATURE#N}.
 *
 * @param conditions those that must all hold for a conditional part
 * @param libraries what it wants on Karaf's own class path
 * @param requires whether it has requirements of its own, which its optional features are there to meet
 */
record Definition(
        String name,
        String version,
        String description,
        FeaturesFile file,
        List<String> conditions,
        List<Reference> features,
        List<BundleEntry> bundles,
        List<Config> configs,
        List<String> libraries,
        boolean requires,
        List<Definition> conditionals) {

    /** The feature for the packages that left the JDK, which every feature written for Karaf may count on. */
    static final Reference FORMER_JDK = new Reference("javax-xml-bind", "", true);

    /**
     * Another feature.
     *
     * @param versions one version, a range, or empty for any
     * @param optional whether it is installed only if a bundle needs something of it
     */
    record Reference(String name, String versions, boolean optional) {
        /** Reads {@code NAME} or {@code NAME/VERSIONS}. */
        static Reference of(String text) {
            String[] parts = text.split("/", 2);
            return new Reference(parts[0], parts.length > 1 ? parts[1] : "", false);
        }

        boolean admits(String version) {
            if (versions.isEmpty() || versions.equals("0.0.0")) {
                return true;
            }
            String[] ends = versions.replaceAll("[\\[\\]()\\s]", "").split(",", -1);
            Version given = PlainJars.version(version);
            int aboveLeast = given.compareTo(PlainJars.version(ends[0]));
            if (ends.length == 1) {
                return aboveLeast == 0;
            }
            int belowMost = ends[1].isEmpty() ? 1 : PlainJars.version(ends[1]).compareTo(given);
            return aboveLeast >= (versions.startsWith("(") ? 1 : 0) && belowMost >= (versions.endsWith(")") ? 1 : 0);
        }

        @Override
        public String toString() {
            return versions.isEmpty() ? name : name + "/" + versions;
        }
    }

    /**
     * One bundle.
     *
     * @param startLevel 0 if none is given
     * @param optional whether it is installed only if another needs something of it
     */
    record BundleEntry(String source, int startLevel, boolean start, boolean optional) {}

    /**
     * Default settings, or another file.
     *
     * @param path where Karaf would put it
     * @param content the text itself, or if it is {@code external}, its source
     */
    record Config(String path, String content, boolean external) {
        /** Returns its path below the folder that takes the place of Karaf's own. */
        String belowBase() {
            return path.replace("${karaf.etc}", "etc")
                    .replace("${karaf.data}", "data")
                    .replaceFirst("^(\\$\\{karaf\\.(base|home)})?/*", "");
        }
    }

    /** Returns the features that it needs or may need. */
    List<Reference> references() {
        return file.isShipped()
                ? features
                : Stream.concat(features.stream(), Stream.of(FORMER_JDK)).toList();
    }

    /** Tells whether it only names something that Graft has of its own. */
    boolean isBuiltIn() {
        return file.isShipped() && features.isEmpty() && bundles.isEmpty();
    }
}
