package dev.graft.runtime.server;

import dev.graft.store.disk.Disk;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A real folder, on which any one operation can be made to fail, and which knows what a power cut would leave of it. */
final class FaultyDisk implements Disk {
    private final Path root;
    private final Map<Path, Map<String, Node>> entries = new HashMap<>();
    private final Map<Path, Map<String, Node>> syncedEntries = new HashMap<>();
    private Runnable beforeEach = () -> {};
    private int untilFailure = -1;
    private boolean lasting;
    private String failed = "";

    /** A folder, or a file with what has been synced of it. */
    private static final class Node {
        private String synced = "";
    }

    /** @param root an empty folder */
    FaultyDisk(Path root) {
        this.root = root;
    }

    /** Fails the operation after the given number, and if the fault is lasting, all that follow. */
    synchronized void failAfter(int operations, boolean forGood) {
        untilFailure = operations;
        lasting = forGood;
        failed = "";
    }

    /** Ends the fault, and returns the first operation that it has failed; empty if none. */
    synchronized String heal() {
        untilFailure = -1;
        return failed;
    }

    synchronized void beforeEachOperation(Runnable action) {
        beforeEach = action;
    }

    private synchronized void begin(String operation, Path path) throws IOException {
        beforeEach.run();
        if (untilFailure == 0) {
            untilFailure = lasting ? 0 : -1;
            failed = failed.isEmpty() ? operation + " " + root.relativize(path) : failed;
            throw new FileSystemException(path.toString(), null, "Input/output error");
        }
        untilFailure = Math.max(-1, untilFailure - 1);
    }

    /**
     * Returns the contents by path that a power cut could leave now. All that was not synced is dropped; but the disk
     * may have written the entries of any of the folders by itself, so there is an image for each choice of those.
     */
    synchronized Set<Map<Path, String>> images() {
        List<Path> behind = entries.keySet().stream()
                .filter(folder -> !entries.get(folder).equals(syncedEntries.getOrDefault(folder, Map.of())))
                .toList();
        Set<Map<Path, String>> images = new HashSet<>();
        for (int choice = 0; choice < 1 << behind.size(); choice++) {
            Map<Path, Map<String, Node>> written = new HashMap<>(syncedEntries);
            for (int i = 0; i < behind.size(); i++) {
                if ((choice >> i & 1) == 1) {
                    written.put(behind.get(i), entries.get(behind.get(i)));
                }
            }
            Map<Path, String> image = new TreeMap<>();
            collect(root, written, image);
            images.add(image);
        }
        return images;
    }

    private void collect(Path folder, Map<Path, Map<String, Node>> written, Map<Path, String> image) {
        written.getOrDefault(folder, Map.of()).forEach((name, node) -> {
            Path path = folder.resolve(name);
            if (entries.containsKey(path)) {
                collect(path, written, image);
            } else {
                image.put(root.relativize(path), node.synced);
            }
        });
    }

    private Map<String, Node> beside(Path path) {
        return entries.computeIfAbsent(path.getParent(), absent -> new HashMap<>());
    }

    private static String name(Path path) {
        return path.getFileName().toString();
    }

    @Override
    public synchronized InputStream read(Path file) throws IOException {
        begin("open", file);
        return new FilterInputStream(LOCAL.read(file)) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                begin("read", file);
                return super.read(bytes, offset, length);
            }
        };
    }

    @Override
    public synchronized List<String> list(Path folder) throws IOException {
        begin("list", folder);
        return LOCAL.list(folder);
    }

    @Override
    public synchronized OutputStream create(Path file) throws IOException {
        begin("create", file);
        OutputStream real = LOCAL.create(file);
        beside(file).put(name(file), new Node());
        return failing(real, file);
    }

    @Override
    public synchronized OutputStream append(Path file) throws IOException {
        begin("append to", file);
        return failing(LOCAL.append(file), file);
    }

    private OutputStream failing(OutputStream real, Path file) {
        return new FilterOutputStream(real) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                out.write(bytes, offset, length / 2);
                begin("write", file);
                out.write(bytes, offset + length / 2, length - length / 2);
            }

            @Override
            public void close() throws IOException {
                super.close();
                begin("close", file);
            }
        };
    }

    @Override
    public synchronized void createFolder(Path folder) throws IOException {
        begin("make", folder);
        LOCAL.createFolder(folder);
        beside(folder).put(name(folder), new Node());
        entries.put(folder, new HashMap<>());
    }

    @Override
    public synchronized void rename(Path file, Path target) throws IOException {
        begin("rename to", target);
        LOCAL.rename(file, target);
        beside(target).put(name(target), beside(file).remove(name(file)));
    }

    @Override
    public synchronized void delete(Path file) throws IOException {
        begin("delete", file);
        LOCAL.delete(file);
        beside(file).remove(name(file));
    }

    @Override
    public synchronized void sync(Path path) throws IOException {
        begin("sync", path);
        if (Files.isDirectory(path)) {
            syncedEntries.put(path, Map.copyOf(entries.getOrDefault(path, Map.of())));
        } else {
            String content = Files.readString(path, StandardCharsets.ISO_8859_1);
            beside(path).get(name(path)).synced = content;
        }
    }
}
