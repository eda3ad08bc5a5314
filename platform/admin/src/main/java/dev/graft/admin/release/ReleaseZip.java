package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Jars;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes a release as a zip, and reads one without trusting it. A {@link ZipException} says what is wrong. */
final class ReleaseZip {
    static final int MAX_ENTRIES = 20_000;

    /** The most that a zip may hold, packed or unpacked. An upload can have no more. */
    static final long MAX_BYTES = Jars.MAX_BYTES;

    private static final LocalDateTime NO_TIME = LocalDateTime.of(1980, 2, 1, 0, 0);

    private ReleaseZip() {}

    /** Stores the entries uncompressed, since the bytes that deflate makes depend on the machine's zlib. */
    static void write(Release release, Path zip, Scratch scratch) throws IOException {
        Path manifest = scratch.holding(Manifest.write(release).getBytes(UTF_8)).file();
        List<String> folders = List.of(Layout.CONFIG, Layout.PLUGINS);
        requireCount(1 + folders.size() + release.files().size());
        long total = 0;
        for (Release.Item item : release.files().values()) {
            total += Files.size(item.file());
        }
        requireSize(total);
        try (ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(zip)))) {
            add(Layout.MANIFEST, Release.Item.of(manifest), out);
            for (String folder : folders) {
                out.putNextEntry(stored(folder, 0, 0));
            }
            for (String name : new TreeSet<>(release.files().keySet())) {
                add(Layout.requireSafe(name), release.file(name), out);
            }
        }
        requireSize(Files.size(zip));
        FileModes.set(zip, Standalone.EXECUTABLE);
    }

    private static void add(String name, Release.Item item, ZipOutputStream out) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(item.file()), new CRC32())) {
            long size = in.transferTo(OutputStream.nullOutputStream());
            out.putNextEntry(stored(name, size, in.getChecksum().getValue()));
        }
        if (!Sha256.copy(Files.newInputStream(item.file()), out).equals(item.sha())) {
            throw new ZipException(item.file() + " changed while it was being read");
        }
    }

    private static ZipEntry stored(String name, long size, long crc) {
        ZipEntry entry = new ZipEntry(name);
        entry.setMethod(ZipEntry.STORED);
        entry.setTimeLocal(NO_TIME);
        entry.setSize(size);
        entry.setCrc(crc);
        return entry;
    }

    /** Checks all that the zip says of itself before it unpacks anything. No name in it becomes a file's. */
    static Release read(Path file, Scratch scratch) throws IOException {
        requireSize(Files.size(file));
        FileModes.requirePlain(file);
        try (ZipFile zip = new ZipFile(file.toFile())) {
            Map<String, ZipEntry> entries = entries(zip);
            Manifest manifest = manifest(zip, entries.remove(Layout.MANIFEST), scratch);
            requireAllIn(entries.keySet(), manifest.hashes().keySet(), " is not in the manifest");
            requireAllIn(manifest.hashes().keySet(), entries.keySet(), " is in the manifest, but missing");
            Map<String, Release.Item> files = new TreeMap<>();
            for (ZipEntry entry : entries.values()) {
                Release.Item item = unpack(zip, entry, scratch);
                if (!item.sha().equals(manifest.hashes().get(entry.getName()))) {
                    throw new ZipException(entry.getName() + " does not match its hash in the manifest");
                }
                files.put(entry.getName(), item);
            }
            return manifest.release(files);
        } catch (EOFException | IllegalArgumentException e) {
            throw new ZipException("it is damaged (" + e.getMessage() + ")");
        }
    }

    private static Map<String, ZipEntry> entries(ZipFile zip) throws ZipException {
        requireCount(zip.size());
        Map<String, ZipEntry> entries = new TreeMap<>();
        long total = 0;
        for (ZipEntry entry : Collections.list(zip.entries())) {
            Layout.requireSafe(entry.getName().replaceFirst("(?<=.)/\\z", ""));
            requireSize(entry.getSize());
            total += entry.getSize();
            requireSize(total);
            if (!entry.isDirectory() && entries.put(entry.getName(), entry) != null) {
                throw new ZipException("it holds " + entry.getName() + " twice");
            }
        }
        return entries;
    }

    private static Manifest manifest(ZipFile zip, @Nullable ZipEntry entry, Scratch scratch) throws IOException {
        if (entry == null) {
            throw new ZipException("it has no " + Layout.MANIFEST + ", so graft export has not written it");
        }
        return Manifest.of(unpack(zip, entry, scratch).file());
    }

    private static Release.Item unpack(ZipFile zip, ZipEntry entry, Scratch scratch) throws IOException {
        Path file = scratch.file();
        try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
                FileChannel out = FileChannel.open(file, CREATE_NEW, WRITE)) {
            if (out.transferFrom(Channels.newChannel(in), 0, entry.getSize()) != entry.getSize() || in.read() >= 0) {
                throw new ZipException("its size is not the one that the zip states");
            } else if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new ZipException("its checksum is wrong");
            }
        } catch (ZipException | EOFException e) {
            throw new ZipException(entry.getName() + " is damaged: " + e.getMessage());
        }
        return Release.Item.of(file);
    }

    private static void requireAllIn(Set<String> names, Set<String> others, String otherwise) throws ZipException {
        for (String name : names) {
            if (!others.contains(name)) {
                throw new ZipException(name + otherwise);
            }
        }
    }

    static void requireCount(int entries) throws ZipException {
        if (entries > MAX_ENTRIES) {
            throw new ZipException("it has more than the limit of " + MAX_ENTRIES + " entries");
        }
    }

    private static void requireSize(long bytes) throws ZipException {
        if (bytes < 0 || bytes > MAX_BYTES) {
            throw new ZipException("it unpacks to more than the limit of " + (MAX_BYTES >> 20) + " MB");
        }
    }
}
