package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.osgi.framework.Version;

class ReleaseZipTest {
    private static final String HELLO = "config/hello.ini";
    private static final int SIZE_IN_HEADER = 24;
    private static final int MODE_IN_HEADER = 40;

    @TempDir
    Path folder;

    private int made;

    private Path file() {
        return folder.resolve(Integer.toString(made++));
    }

    private Release release(Random random) throws IOException {
        Scratch scratch = this::file;
        Map<String, Release.Item> files = new HashMap<>();
        Map<String, Plugin> plugins = new HashMap<>();
        Map<String, Placement> placements = new LinkedHashMap<>();
        for (int i = random.nextInt(3); i >= 0; i--) {
            byte[] bytes = new byte[random.nextInt(200)];
            random.nextBytes(bytes);
            Plugin plugin = new Plugin("p" + i, new Version(1, i, 0), Sha256.of(bytes), i > 0);
            plugins.put(plugin.id(), plugin);
            placements.put(plugin.id(), Placement.NONE.atLevel(1 + random.nextInt(90)));
            files.put(Layout.name(plugin), scratch.holding(bytes));
        }
        Map<Slot, Source> sources = new LinkedHashMap<>();
        for (String name : List.of(HELLO, "fleet/profiles/big/db.keys/größe", "features/defaults/shop%231/shop.cfg")) {
            Release.Item item = scratch.holding(("times = " + random.nextInt(10)).getBytes(UTF_8));
            Source source = Layout.source(name, item.sha()).orElseThrow();
            sources.put(source.slot(), source);
            files.put(name, item);
        }
        Content content = new Content(
                plugins,
                Set.of("p0"),
                sources,
                Map.of("hello", List.of(new Assignment("greeting", List.of("\"Hi\"\n"), Assignment.TEXT, ""))),
                Map.of("p0", Set.of()),
                Set.of(),
                Map.of(),
                FleetShare.NONE);
        return new Release(content, placements, Map.of("p0", Set.of("p1@1.1.0")), Set.of("db/pin"), files);
    }

    private byte[] write(Release release) throws IOException {
        Path zip = file();
        ReleaseZip.write(release, zip, this::file);
        return Files.readAllBytes(zip);
    }

    private Release read(byte[] zip) throws IOException {
        return ReleaseZip.read(Files.write(file(), zip), this::file);
    }

    @Test
    void readsWhatWasWrittenAndWritesTheSameBytesInAnyTimeZone() throws IOException {
        Release release = release(new Random(1));
        byte[] zip = write(release);
        Release read = read(zip);
        assertThat(read.content()).isEqualTo(release.content());
        assertThat(read.placements()).containsAllEntriesOf(release.placements());
        TimeZone zone = TimeZone.getDefault();
        try {
            TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Kiritimati"));
            assertThat(write(read)).isEqualTo(zip);
        } finally {
            TimeZone.setDefault(zone);
        }
    }

    @Test
    void aDamagedZipIsRefusedOrGivesTheSameRelease() throws IOException {
        long seed = Long.getLong("graft.seed", 1);
        Random random = new Random(seed);
        int refused = 0;
        for (int round = 0; round < 20; round++) {
            Release release = release(random);
            byte[] sound = write(release);
            for (byte[] zip : List.of(sound, repack(sound, entries -> {}))) {
                for (int i = 0; i < 50; i++) {
                    try {
                        assertThat(Manifest.write(read(damaged(zip, random))))
                                .as("seed %s", seed)
                                .isEqualTo(Manifest.write(release));
                    } catch (ZipException e) {
                        refused++;
                    }
                }
            }
        }
        assertThat(refused).isGreaterThan(1000);
    }

    private static byte[] damaged(byte[] zip, Random random) {
        // Half of the damage goes to the end, where the zip says what it holds.
        int at = zip.length - 1 - random.nextInt(random.nextBoolean() ? zip.length : 500);
        byte[] copy = zip.clone();
        switch (random.nextInt(4)) {
            case 0 -> copy = Arrays.copyOf(zip, at);
            case 1 -> copy[at] = (byte) (copy[at] ^ (1 << random.nextInt(8)));
            case 2 -> Arrays.fill(copy, at, Math.min(zip.length, at + 4), (byte) 0xff);
            default -> System.arraycopy(zip, at, copy, random.nextInt(at + 1), Math.min(30, zip.length - at));
        }
        return copy;
    }

    static Stream<Arguments> faults() {
        Stream<Arguments> paths = Stream.of(
                        "../x", "config/../../x", "/etc/x", "C:/x", "config\\x.ini", "a//b", "../", "a\nb")
                .map(path -> edited("is not a plain one below the top folder", entries -> entries.put(path, "")));
        return Stream.concat(
                paths,
                Stream.of(
                        edited(HELLO + " does not match its hash", entries -> entries.put(HELLO, "times = 11")),
                        edited(HELLO + " is in the manifest, but missing", entries -> entries.remove(HELLO)),
                        edited(
                                "plugins/more.jar is not in the manifest",
                                entries -> entries.put("plugins/more.jar", "")),
                        edited("it has no graft-release.json", entries -> entries.remove(Layout.MANIFEST)),
                        edited(
                                "limit of 20000 entries",
                                entries -> IntStream.range(0, ReleaseZip.MAX_ENTRIES)
                                        .forEach(i -> entries.put("e" + i, ""))),
                        manifest("has format 2, written by a newer Graft", "\"format\": 1", "\"format\": 2"),
                        manifest("it names no format", "\"format\": 1,", ""),
                        manifest("\"stopped\" must be true or false", "\"stopped\": true", "\"stopped\": 1"),
                        manifest(
                                "it has no hash for plugins/../p0-1.0.0.jar",
                                "\"name\": \"p0\"",
                                "\"name\": \"../p0\""),
                        manifest("it does not say what " + HELLO + " is", "\"" + HELLO + "\",", ""),
                        header("limit of 512 MB", header -> header.putInt(SIZE_IN_HEADER, Integer.MAX_VALUE)),
                        header(
                                "its size is not the one that the zip states",
                                header -> header.putInt(SIZE_IN_HEADER, 3)),
                        header(
                                "its size is not the one that the zip states",
                                header -> header.putInt(SIZE_IN_HEADER, 300)),
                        header("is a link", header -> header.putShort(MODE_IN_HEADER, (short) 0120777)),
                        fault(
                                "it holds " + HELLO + " twice",
                                zip -> new String(
                                                repack(zip, entries -> entries.put("config/hellp.ini", "")), ISO_8859_1)
                                        .replace("hellp", "hello")
                                        .getBytes(ISO_8859_1)),
                        fault("it is incomplete, or no zip", zip -> new byte[0])));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("faults")
    void refusesWithTheCause(String cause, UnaryOperator<byte[]> fault) throws IOException {
        byte[] zip = fault.apply(write(release(new Random(1))));
        assertThatThrownBy(() -> read(zip)).isInstanceOf(ZipException.class).hasMessageContaining(cause);
    }

    private static Arguments fault(String cause, UnaryOperator<byte[]> fault) {
        return arguments(cause, fault);
    }

    private static Arguments edited(String cause, Consumer<Map<String, String>> edit) {
        return fault(cause, zip -> repack(zip, edit));
    }

    private static Arguments manifest(String cause, String text, String replacement) {
        return edited(
                cause,
                entries -> entries.computeIfPresent(Layout.MANIFEST, (name, json) -> json.replace(text, replacement)));
    }

    /** Edits the header that the central directory has for one entry. */
    private static Arguments header(String cause, Consumer<ByteBuffer> edit) {
        return fault(cause, sound -> {
            byte[] zip = repack(sound, entries -> {});
            String text = new String(zip, ISO_8859_1);
            int start = text.lastIndexOf("PK\1\2", text.lastIndexOf(HELLO));
            edit.accept(ByteBuffer.wrap(zip).position(start).slice().order(ByteOrder.LITTLE_ENDIAN));
            return zip;
        });
    }

    /** Packs a zip again as another tool would, compressed. */
    private static byte[] repack(byte[] zip, Consumer<Map<String, String>> edit) {
        Map<String, String> entries = new LinkedHashMap<>();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(zip));
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                entries.put(entry.getName(), new String(in.readAllBytes(), ISO_8859_1));
            }
            edit.accept(entries);
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                ZipEntry next = new ZipEntry(entry.getKey());
                next.setTimeLocal(LocalDateTime.of(2020, 1, 1, 0, 0));
                out.putNextEntry(next);
                out.write(entry.getValue().getBytes(ISO_8859_1));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
