package dev.graft.runtime.health;

import static java.util.stream.Collectors.toCollection;

import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;

/**
 * Looks for the cause of a run's end in Java's crash report and in the plugins' classes.
 *
 * @param marker was last written by the run in question, so an older report is another run's
 * @param last the hash of the plugin that the marker names; may be empty
 * @param dropped the plugins folder, whose jars may have run before any revision had them
 */
record CrashEvidence(
        Path report, Path marker, String last, Revision stored, Path dropped, Blobs blobs, Quarantine quarantine)
        implements CrashLoop.Evidence {
    private static final int MOST_READ = 1 << 20;
    private static final Pattern JAVA_FRAME = Pattern.compile("(?m)^[jJ] .*?([\\w$.]+)\\.[\\w$<>]+\\(");
    // As they stand in a constant pool: a tag, a length and the text.
    private static final List<String> HALT = List.of("\1\0\21java/lang/Runtime", "\1\0\4halt");

    private interface EntryTest {
        boolean holds(String name, InputStream content) throws IOException;
    }

    @Override
    public String crashed() throws IOException {
        String text;
        try (InputStream in = Files.newInputStream(report)) {
            boolean stale = Files.getLastModifiedTime(report).compareTo(Files.getLastModifiedTime(marker)) < 0;
            text = stale ? "" : read(in);
        } catch (NoSuchFileException noCrash) {
            return "";
        }
        Set<String> suspects = text.isEmpty() ? Set.of() : suspects();
        for (Matcher frame = JAVA_FRAME.matcher(text); frame.find(); ) {
            String entry = frame.group(1).replace('.', '/') + ".class";
            for (String sha : suspects) {
                if (has(sha, (name, content) -> name.equals(entry))) {
                    return sha;
                }
            }
        }
        return "";
    }

    /** Libraries are looked at only if no plugin's own jar has such a call. */
    @Override
    public Set<String> callingHalt() throws IOException {
        EntryTest halts =
                (name, content) -> name.endsWith(".class") && HALT.stream().allMatch(read(content)::contains);
        Set<String> own = new LinkedHashSet<>();
        Set<String> throughLibrary = new LinkedHashSet<>();
        for (String sha : suspects()) {
            if (has(sha, halts)) {
                own.add(sha);
            }
            for (String library : libraries(sha)) {
                if (own.isEmpty() && has(library, halts)) {
                    throughLibrary.add(sha);
                }
            }
        }
        return own.isEmpty() ? throughLibrary : own;
    }

    /** Returns the hashes of the plugins that may have run. */
    private Set<String> suspects() throws IOException {
        List<Plugin> plugins = new ArrayList<>(stored.content().plugins().values());
        if (Files.isDirectory(dropped)) {
            try (Stream<Path> files = Files.list(dropped)) {
                files.flatMap(file -> Stream.ofNullable(
                                InputFile.jar(file, "", sha -> null).plugin()))
                        .filter(plugin ->
                                stored.watched().values().stream().noneMatch(file -> plugin.equals(file.plugin())))
                        .forEach(plugins::add);
            }
        }
        Stream<String> others = plugins.stream()
                .filter(plugin -> !plugin.library()
                        && !stored.content().stopped().contains(plugin.id())
                        && quarantine.fault(plugin).isEmpty())
                .map(Plugin::sha);
        return Stream.concat(Stream.of(last), others)
                .filter(sha -> !sha.isEmpty())
                .collect(toCollection(LinkedHashSet::new));
    }

    private List<String> libraries(String sha) {
        Map<String, Plugin> plugins = stored.content().plugins();
        return plugins.values().stream()
                .filter(plugin -> plugin.sha().equals(sha))
                .flatMap(plugin -> stored.wires().getOrDefault(plugin.id(), Set.of()).stream())
                .flatMap(id -> Stream.ofNullable(plugins.get(id)))
                .filter(Plugin::library)
                .map(Plugin::sha)
                .toList();
    }

    /** Tests the entries of a jar, and of the jars inside it. */
    private boolean has(String sha, EntryTest test) throws IOException {
        try (ZipFile jar = new ZipFile(blobs.file(sha).toFile())) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                try (InputStream in = jar.getInputStream(entry)) {
                    if (entry.getName().endsWith(".jar")
                            ? has(new ZipInputStream(in), test)
                            : test.holds(entry.getName(), in)) {
                        return true;
                    }
                }
            }
        } catch (DamagedFileException | ZipException | EOFException cannotRunEither) {
            // The start reports it, if a revision needs it.
        }
        return false;
    }

    private static boolean has(ZipInputStream inner, EntryTest test) throws IOException {
        for (ZipEntry entry = inner.getNextEntry(); entry != null; entry = inner.getNextEntry()) {
            if (test.holds(entry.getName(), inner)) {
                return true;
            }
        }
        return false;
    }

    private static String read(InputStream in) throws IOException {
        return new String(in.readNBytes(MOST_READ), StandardCharsets.ISO_8859_1);
    }
}
