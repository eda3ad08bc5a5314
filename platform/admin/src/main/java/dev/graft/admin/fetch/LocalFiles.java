package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Home;
import dev.graft.runtime.Proposal;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Files that a verb was given, as one edit. */
public record LocalFiles(List<InputFile> inputs) implements Proposal.Edit {
    private static final int DEEPEST = 4;
    private static final Pattern TAIL = Pattern.compile("(?:^|/)((?:profiles/[^/]+/)?(?:[^/]+\\.keys/)?[^/]+)$");

    public static LocalFiles of(List<Path> files, Home home) {
        if (files.isEmpty()) {
            throw CallFailure.misuse("name at least one file");
        }
        return new LocalFiles(
                files.stream().distinct().map(file -> input(file, home)).toList());
    }

    static void requireFile(Path file) {
        if (!Files.isRegularFile(file)) {
            throw CallFailure.misuse(file + (Files.exists(file) ? " is not a file" : " does not exist"));
        }
    }

    private static InputFile input(Path file, Home home) {
        requireFile(file);
        // An uploaded file has no folder on this machine, so it counts as lying in config/.
        boolean uploaded = file.startsWith(home.incoming());
        String shown = (uploaded ? file.getFileName() : file).toString();
        if (file.toString().toLowerCase(Locale.ROOT).endsWith(".jar")) {
            return InputFile.jar(file, shown, sha -> null);
        }
        Source source = source(file)
                .orElseThrow(
                        () -> CallFailure.misuse(
                                shown
                                        + " is neither a jar nor a settings file (PID.ini, .yaml, .yml, .cfg, .config, .cfg.json or .properties)"));
        return InputFile.settings(file, shown, uploaded ? new Source(source.slot(), source.path(), "", "") : source);
    }

    /** Gives a file the place that its name, and the folders just above it, would give it in config/. */
    public static Optional<Source> source(Path file) {
        Matcher tail = TAIL.matcher(file.toString().replace(File.separatorChar, '/'));
        String path = tail.find() ? tail.group(1) : "";
        return Slot.of(path).map(slot -> new Source(slot, path, "", String.valueOf(file.getParent())));
    }

    /** Returns the settings files of a folder that is laid out as config/ is. */
    public static List<Path> settingsBelow(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder, DEEPEST, FileVisitOption.FOLLOW_LINKS)) {
            return all.filter(Files::isRegularFile)
                    .filter(file -> !Slot.isEditors(file.getFileName().toString()))
                    .filter(file -> source(file)
                            .filter(source -> Path.of(source.path()).endsWith(folder.relativize(file)))
                            .isPresent())
                    .sorted()
                    .toList();
        }
    }

    /** Returns the jars in a folder; none if there is no such folder. */
    public static List<Path> jarsIn(Path folder) throws IOException {
        try (Stream<Path> files =
                Files.notExists(folder) || Files.isRegularFile(folder) ? Stream.empty() : Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }

    public String subject() {
        return inputs.stream()
                .map(input -> input.file().getFileName().toString())
                .collect(joining(", "));
    }

    public Set<String> pids() {
        return inputs.stream()
                .flatMap(input -> Stream.ofNullable(input.source()))
                .flatMap(source -> source.pids().stream())
                .collect(toSet());
    }

    @Override
    public void apply(Draft draft) throws IOException {
        Map<Object, Path> places = new HashMap<>();
        for (InputFile input : inputs) {
            input.store(draft);
            Plugin plugin = input.plugin();
            Path other = places.put(
                    plugin != null
                            ? plugin.id()
                            : requireNonNull(input.source()).slot(),
                    input.file());
            if (other != null) {
                throw new Rejection(Fault.of(input.file() + " and " + other + " are for the same "
                        + (plugin != null ? "plugin" : "PID") + "; keep one"));
            }
            if (plugin != null) {
                draft.put(plugin);
                draft.start(plugin.id());
            } else {
                draft.put(requireNonNull(input.source()));
            }
        }
    }
}
