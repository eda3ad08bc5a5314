package dev.graft.runtime.health;

import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.DamagedFileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Looks for the cause of a run's end in Java's crash report and in the plugins' classes.
 *
 * @param marker was last written by the run in question, so an older report is another run's
 * @param jars the hashes of the plugins that may have run
 */
record CrashEvidence(Path report, Path marker, Set<String> jars, Blobs blobs) implements CrashLoop.Evidence {
    private static final int MOST_READ = 1 << 20;
    private static final Pattern JAVA_FRAME = Pattern.compile("(?m)^[jJ] .*?([\\w$.]+)\\.[\\w$<>]+\\(");
    // As they stand in a constant pool: a tag, a length and the text.
    private static final List<String> HALT = List.of("\1\0\21java/lang/Runtime", "\1\0\4halt");

    @Override
    public String crashed() throws IOException {
        String text;
        try (InputStream in = Files.newInputStream(report)) {
            boolean stale = Files.getLastModifiedTime(report).compareTo(Files.getLastModifiedTime(marker)) < 0;
            text = stale ? "" : new String(in.readNBytes(MOST_READ), StandardCharsets.ISO_8859_1);
        } catch (NoSuchFileException noCrash) {
            return "";
        }
        for (Matcher frame = JAVA_FRAME.matcher(text); frame.find(); ) {
            String entry = frame.group(1).replace('.', '/') + ".class";
            Set<String> owners = jarsThat(jar -> jar.getEntry(entry) != null);
            if (!owners.isEmpty()) {
                return owners.iterator().next();
            }
        }
        return "";
    }

    @Override
    public Set<String> callingHalt() throws IOException {
        return jarsThat(jar -> {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().endsWith(".class")) {
                    try (InputStream in = jar.getInputStream(entry)) {
                        String code = new String(in.readNBytes(MOST_READ), StandardCharsets.ISO_8859_1);
                        if (HALT.stream().allMatch(code::contains)) {
                            return true;
                        }
                    }
                }
            }
            return false;
        });
    }

    private interface JarTest {
        boolean holds(ZipFile jar) throws IOException;
    }

    private Set<String> jarsThat(JarTest test) throws IOException {
        Set<String> found = new LinkedHashSet<>();
        for (String sha : jars) {
            try (ZipFile jar = new ZipFile(blobs.file(sha).toFile())) {
                if (test.holds(jar)) {
                    found.add(sha);
                }
            } catch (DamagedFileException cannotRunEither) {
                // The start reports it, if a revision needs it.
            }
        }
        return found;
    }
}
