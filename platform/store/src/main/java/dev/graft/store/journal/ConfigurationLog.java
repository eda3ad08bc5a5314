package dev.graft.store.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.json.JsonObject;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Storage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The stored configurations, in one file to which each write adds a line, so that it costs one sync. The last line of
 * a PID counts. The file is written anew before most of it is outdated.
 */
public final class ConfigurationLog {
    public static final String FILE = "configurations.log";

    private static final int FORMAT = 1;
    private static final byte[] HEADER = ConfigurationLine.seal(Map.of("format", FORMAT));
    private static final int BLOCK = 4096;
    private static final int APPENDS_PER_REWRITE = 9;

    private final Storage storage;
    private final Path startFile;
    private final Path file;
    private final Path damagedCopy;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private volatile byte @Nullable [] damagedContent;
    private boolean found;
    private boolean mustRewrite = true;
    private volatile boolean unsaved;
    private volatile String failure = "";
    private long current;
    private long outdated;

    private record Entry(StoredConfiguration configuration, int bytes) {}

    /** Makes an empty log that writes below {@code state}, and {@link #open opens} what is below {@code data}. */
    public ConfigurationLog(Storage storage, Path data, Path state) {
        this.storage = storage;
        this.startFile = data.resolve(FILE);
        this.file = state.resolve(FILE);
        this.damagedCopy = state.resolve(FILE + ".damaged");
    }

    /** Reads the file. A damaged line costs what it holds, and is among the {@link #problems}. */
    public synchronized void open() throws IOException {
        Optional<byte[]> bytes = storage.read(startFile);
        found = bytes.isPresent();
        if (found) {
            boolean sound = read(bytes.get(), this::note).isEmpty();
            damagedContent = sound ? null : bytes.get();
            unsaved = !sound;
            mustRewrite = !sound || !startFile.equals(file) || bytes.get()[bytes.get().length - 1] != '\n';
        }
    }

    /** Returns the numbers of the damaged lines. A last line without its end was never acknowledged, and is none. */
    private List<Integer> read(byte[] bytes, BiConsumer<StoredConfiguration, Integer> each) throws IOException {
        List<Integer> damaged = new ArrayList<>();
        String[] lines = new String(bytes, ISO_8859_1).split("\n", -1);
        for (int i = 0; i < lines.length; i++) {
            Optional<JsonObject> json = ConfigurationLine.open(lines[i]);
            if (json.isEmpty()) {
                // A line that is whole but for its very last byte has lost its end since.
                if (i == 0
                        || i < lines.length - 1
                        || ConfigurationLine.open(lines[i].replaceFirst("(?s).\\z", ""))
                                .isPresent()) {
                    damaged.add(i + 1);
                }
            } else if (json.get().number("format") > FORMAT) {
                throw new IOException("%s has format %s, written by a newer Graft; this one reads up to format %s"
                        .formatted(startFile, json.get().number("format"), FORMAT));
            } else if (json.get().number("format") == 0) {
                each.accept(ConfigurationLine.read(json.get()), lines[i].length() + 1);
            }
        }
        return damaged;
    }

    /** Throws if the file is damaged. */
    public synchronized void verify() throws IOException {
        Optional<byte[]> bytes = storage.read(startFile);
        List<Integer> damaged = bytes.isEmpty() ? List.of() : read(bytes.get(), (one, length) -> {});
        if (!damaged.isEmpty()) {
            throw new DamagedFileException(
                    startFile, "is damaged (line " + damaged.get(0) + " does not match its checksum)");
        }
    }

    /** Tells whether there was a file to open. A folder that only 1.0.0 has used has none. */
    public synchronized boolean wasFound() {
        return found;
    }

    public Optional<StoredConfiguration> find(String name) {
        return Optional.ofNullable(entries.get(name)).map(Entry::configuration);
    }

    public List<StoredConfiguration> all() {
        return entries.values().stream().map(Entry::configuration).toList();
    }

    /** Returns once a configuration will outlast a power cut. If this throws, the log is as it was. */
    public synchronized void commit(StoredConfiguration next) throws IOException {
        StoredConfiguration before = find(next.name()).orElse(StoredConfiguration.of(next.pid(), next.factoryPid()));
        try {
            write(next, true);
        } catch (IOException e) {
            // The line may be in the file all the same.
            put(before);
            throw e;
        }
    }

    /** Stores a configuration without waiting for the disk. If that fails, a later write or {@link #save} does it. */
    public synchronized void put(StoredConfiguration next) {
        try {
            write(next, false);
        } catch (IOException e) {
            unsaved = true;
            failure = PluginCode.reason(e);
        }
    }

    /**
     * Holds a configuration that is stored only with the next write.
     *
     * @param precious whether {@link #save} must store it too
     */
    public synchronized void keep(StoredConfiguration next, boolean precious) {
        note(next, ConfigurationLine.write(next).length);
        mustRewrite = true;
        unsaved |= precious;
    }

    /** Stores what must not be lost and is not on the disk yet. */
    public synchronized void save() throws IOException {
        if (unsaved) {
            rewrite();
        }
    }

    private void write(StoredConfiguration next, boolean durably) throws IOException {
        byte[] line = ConfigurationLine.write(next);
        note(next, line.length);
        boolean wasteful = current + outdated + HEADER.length > BLOCK
                && outdated > Math.max(current, (long) APPENDS_PER_REWRITE * line.length);
        if (mustRewrite || wasteful) {
            rewrite();
            return;
        }
        mustRewrite = true;
        try {
            storage.append(file, line, durably);
            mustRewrite = false;
        } catch (NoSuchFileException deleted) {
            rewrite();
        }
    }

    private void note(StoredConfiguration next, int bytes) {
        Entry old = next.isVoid() ? entries.remove(next.name()) : entries.put(next.name(), new Entry(next, bytes));
        int replaced = old == null ? 0 : old.bytes();
        current += (next.isVoid() ? 0 : bytes) - replaced;
        outdated += (next.isVoid() ? bytes : 0) + replaced;
    }

    private void rewrite() throws IOException {
        mustRewrite = true;
        byte[] damaged = damagedContent;
        if (damaged != null) {
            storage.place(damagedCopy, out -> out.write(damaged));
            storage.sync(requireNonNull(file.getParent()));
            damagedContent = null;
        }
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        content.writeBytes(HEADER);
        all().forEach(one -> content.writeBytes(ConfigurationLine.write(one)));
        storage.place(file, content::writeTo);
        storage.sync(requireNonNull(file.getParent()));
        outdated = 0;
        mustRewrite = false;
        unsaved = false;
        failure = "";
    }

    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        if (damagedContent != null || Files.exists(damagedCopy)) {
            problems.add(("%s was damaged, so a value that a bundle wrote may be lost or out of date; restore it from a"
                            + " backup while the server is stopped, or delete %s to go on with the rest")
                    .formatted(startFile, damagedCopy));
        }
        if (!failure.isEmpty()) {
            problems.add(file + " cannot be written, so after a crash it may hold a write that has failed: " + failure);
        }
        return problems;
    }
}
