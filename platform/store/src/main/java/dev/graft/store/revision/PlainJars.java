package dev.graft.store.revision;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.IntUnaryOperator;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Version;

/** Names a jar that has no OSGi headers, so that it can be a library. */
public final class PlainJars {
    private static final Pattern FILE_NAME = Pattern.compile("(.+?)(?:-(\\d.*))?\\.(?i:jar)");
    private static final Pattern VERSION = Pattern.compile("(\\d{1,9})(?:\\.(\\d{1,9}))?(?:\\.(\\d{1,9}))?[.-]?(.*)");

    private PlainJars() {}

    /** Takes the name and version from Maven's note in the jar, or else from the file's name or the manifest. */
    static Plugin library(JarFile jar, Attributes headers, String sha) throws IOException {
        List<JarEntry> notes = jar.stream()
                .filter(entry -> entry.getName().matches("META-INF/maven/[^/]+/[^/]+/pom\\.properties"))
                .toList();
        Properties maven = new Properties();
        // A jar with several has other libraries shaded into it.
        if (notes.size() == 1) {
            try (InputStream in = jar.getInputStream(notes.get(0))) {
                maven.load(new ByteArrayInputStream(in.readNBytes(1 << 16)));
            } catch (IllegalArgumentException malformed) {
                maven.clear();
            }
        }
        Matcher file = FILE_NAME.matcher(Path.of(jar.getName()).getFileName().toString());
        boolean named = file.matches();
        // The only note may also be that of a library shaded into it. Maven names each file for its coordinates.
        if (named
                && file.group(2) != null
                && !file.group(0).contains(maven.getProperty("artifactId", ""))
                && !file.group(2).startsWith(maven.getProperty("version", ""))) {
            maven.clear();
        }
        String name = maven.getProperty("artifactId", named ? file.group(1) : "library");
        String version = maven.getProperty(
                "version",
                named && file.group(2) != null ? file.group(2) : Jars.header(headers, "Implementation-Version"));
        String group = maven.containsKey("groupId") ? maven.getProperty("groupId") + "." : "";
        return new Plugin((group + name).replaceAll("[^\\w.-]|^\\.|\\.$", "_"), version(version), sha, true);
    }

    /** Reads a version as Maven writes it. */
    public static Version version(String text) {
        Matcher parts = VERSION.matcher(text);
        if (!parts.matches()) {
            return Version.emptyVersion;
        }
        IntUnaryOperator number = group -> parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
        return new Version(
                number.applyAsInt(1),
                number.applyAsInt(2),
                number.applyAsInt(3),
                parts.group(4).replaceAll("[^\\w-]", "_"));
    }
}
