package dev.graft.admin.release;

import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;

import dev.graft.admin.fetch.Fetcher;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Home;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Sha256;
import dev.graft.store.journal.Journal;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The verb that writes a release. */
@Name("export")
@Help("Writes a revision's jars and settings as one zip, which graft apply takes.")
public record Export(Server server) implements Command<Export.Options> {
    // A slow client lets a thousand events queue up.
    private static final int PART_BYTES = 12 << 10;

    record Options(
            @Positional @Range(min = 1) @Help("By default the live one.")
            Optional<Long> revision,

            @Help("The zip to write. Only its owner may read it.")
            Path to,

            @Help("Add the platform, a start script and the data files, so that it runs with only Java.")
            boolean standalone,

            @Help("Send the zip as events for the client to write, as the command line always does.")
            boolean send) {}

    record Result(long revision, Path file, String sha256, long bytes, List<String> warnings) {}

    @Override
    public void run(Options options, Call call) throws IOException {
        List<String> warnings = new ArrayList<>();
        Revision revision = revision(options.revision(), warnings);
        try (Fetcher fetcher = new Fetcher(server, VerbCall.of(call))) {
            Scratch scratch = () -> fetcher.temporary("part");
            Path zip = scratch.file();
            ReleaseZip.write(
                    new Packer(server, revision, options.standalone(), scratch, warnings::add).pack(), zip, scratch);
            warnings.addAll(leftOut());
            List<String> shown =
                    warnings.stream().distinct().map(server.secrets()::scrub).toList();
            shown.forEach(call::warn);
            String sha = Sha256.of(zip);
            if (options.send()) {
                send(zip, sha, VerbCall.of(call));
            } else {
                save(zip, options.to());
            }
            call.result(new Result(revision.number(), options.to(), sha, Files.size(zip), shown));
            call.out().println("revision " + revision.number() + " is exported to " + options.to());
        } catch (IOException | SettingsException e) {
            throw new CommandException("revision " + revision.number() + " cannot be exported: "
                    + (e instanceof FileSystemException ? PluginCode.reason(e) : e.getMessage()));
        }
    }

    private Revision revision(Optional<Long> asked, List<String> warnings) throws IOException {
        Revision live = server.live().revision();
        Home home = server.home();
        // With no server up, what is live here has taken in the watched folders, unchecked by any running plugin.
        Journal journal = home.isServer()
                ? server.journal()
                : new Journal(server.storage(), home.data(), home.data(), Blobs.Spares.NONE);
        if (asked.isEmpty()) {
            Revision stored = home.isServer() ? live : journal.last();
            if (stored.number() > 0 && !stored.content().equals(live.content())) {
                warnings.add(
                        "the watched folders have changes that no server has taken in, and those are not in the zip");
            }
            return stored.number() > 0 ? stored : live;
        }
        long number = asked.get();
        try {
            return journal.find(number)
                    .orElseThrow(() -> new CallFailure(
                            CallFailure.Kind.UNKNOWN,
                            "revision " + number + " does not exist, or is no longer kept; see graft history"));
        } catch (DamagedFileException e) {
            throw new CommandException("revision " + number + " cannot be used: " + e.getMessage());
        }
    }

    /** Names what makes this server behave as it does, and is no part of a revision. */
    private List<String> leftOut() {
        List<String> warnings = new ArrayList<>();
        List<String> profiles = server.home().profiles();
        if (profiles.size() > 1) {
            warnings.add("the zip does not say which profiles are active; start the other server with --profile "
                    + String.join(",", profiles.subList(1, profiles.size())));
        }
        ApplyEdit.writtenPids(server)
                .ifPresent(pids -> warnings.add("what bundles have written to " + pids + " is not in the zip"));
        return warnings;
    }

    private static void send(Path zip, String sha, VerbCall call) throws IOException {
        try (InputStream in = Files.newInputStream(zip)) {
            for (byte[] part = in.readNBytes(PART_BYTES); part.length > 0; part = in.readNBytes(PART_BYTES)) {
                if (call.cancelled()) {
                    throw new InterruptedIOException("the call was cancelled");
                }
                call.show("file", Map.of("base64", Base64.getEncoder().encodeToString(part)), "");
            }
        }
        call.show("file", Map.of("sha256", sha), "");
    }

    private static void save(Path zip, Path to) throws IOException {
        // A temporary file is made for its owner alone.
        Path partial = Files.createTempFile(requireNonNullElse(to.getParent(), to), ".graft", ".part");
        try {
            try (FileChannel out = FileChannel.open(partial, WRITE)) {
                Files.copy(zip, Channels.newOutputStream(out));
                out.force(true);
            }
            Files.move(partial, to, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
