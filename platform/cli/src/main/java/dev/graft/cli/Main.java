package dev.graft.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.arguments.VerbList;
import dev.graft.cli.client.ServerRequest;
import dev.graft.cli.launch.Destination;
import dev.graft.cli.launch.OneShotMode;
import dev.graft.cli.launch.Serve;
import dev.graft.cli.output.Download;
import dev.graft.cli.output.Terminal;
import dev.graft.cli.project.NewProject;
import dev.graft.cli.project.RebuildWatcher;
import dev.graft.cli.shell.Completion;
import dev.graft.cli.shell.Shell;
import dev.graft.launcher.DataFolder;
import dev.graft.launcher.LaunchException;
import dev.graft.settings.format.Format;
import dev.graft.settings.json.Json;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.SettingsException;
import dev.graft.settings.tree.Trees;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileLockInterruptionException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Picks the way that a verb runs: in this process, on the server, or in a container of its own. */
public final class Main {
    private static final Set<String> OWN =
            Set.of("", "serve", "run", "help", "new", "config parse", "shell", "complete");

    private final Arguments arguments;
    private final Terminal terminal;

    private Main(Arguments arguments, Terminal terminal) {
        this.arguments = arguments;
        this.terminal = terminal;
    }

    public static void main(String[] words) {
        // A plugin's threads, or the one that reads standard input, would keep the process alive.
        System.exit(status(words));
    }

    static int status(String... words) {
        Arguments arguments = new Arguments(words);
        return status(arguments, new Terminal(arguments.flag("--json"), System.in));
    }

    /** Runs one command line, and returns its exit status. */
    static int status(Arguments arguments, Terminal terminal) {
        int status;
        try {
            status = new Main(arguments, terminal).run();
        } catch (ExitException e) {
            status = terminal.fail(e.status, String.valueOf(e.getMessage()));
        } catch (LaunchException | SettingsException e) {
            status = terminal.fail(ExitException.FAILED, String.valueOf(e.getMessage()));
        } catch (FileSystemException e) {
            status = terminal.fail(
                    ExitException.FAILED,
                    e.getFile() + " cannot be used: "
                            + requireNonNullElse(e.getReason(), e.getClass().getSimpleName()));
        } catch (InterruptedException | FileLockInterruptionException | ClosedByInterruptException e) {
            terminal.clearBar();
            status = ExitException.INTERRUPTED;
        } catch (IOException | InvalidPathException e) {
            status = terminal.fail(ExitException.FAILED, e.toString());
        }
        return status;
    }

    private int run() throws ExitException, IOException, LaunchException, InterruptedException {
        Destination destination = Destination.of(arguments);
        List<String> words = arguments.rest();
        VerbList verbList = new VerbList();
        boolean help = arguments.flag("--help");
        if (!words.isEmpty() && words.get(0).equals("help")) {
            help = true;
            words.remove(0);
            if (!words.isEmpty() && !verbList.begins(words.get(0))) {
                words.add(0, "run");
            }
        }
        if (words.isEmpty() && !help) {
            throw new ExitException(
                    ExitException.USAGE,
                    "a verb is needed\n\n" + verbList.describe("").strip());
        }
        String verb = words.isEmpty() ? "" : verbList.take(words, help);
        boolean command = verb.equals("run") && !words.isEmpty();
        if (help && !command && (OWN.contains(verb) || !verbList.isVerb(verb))) {
            terminal.answer(verbList.describe(verb), verbList.below(verb));
            if (verb.equals("feature") || verb.equals("call")) {
                describeNamesake(destination, verb);
            }
        } else if (arguments.isLine() && Set.of("serve", "shell", "complete").contains(verb)) {
            throw new ExitException(ExitException.USAGE, "graft " + verb + " does not run within the shell");
        } else if (verb.equals("shell")) {
            return new Shell(arguments, terminal, Main::status).run();
        } else if (verb.equals("complete")) {
            new Completion(arguments).print(terminal);
        } else if (verb.equals("serve")) {
            Serve.run(arguments, destination.folders(), terminal);
        } else if (verb.equals("config parse")) {
            parse(words, destination.data());
        } else if (verb.equals("new")) {
            NewProject.create(words, terminal);
        } else if (verb.equals("plugin install") && !help && arguments.flag("--watch")) {
            RebuildWatcher.follow(
                    words,
                    terminal,
                    () -> destination.send(
                            ServerRequest.of(verb, arguments, false, terminal), Optional.empty(), terminal));
        } else if (verb.equals("export") && !help) {
            export(destination);
        } else {
            boolean offline = OneShotMode.takesOffline(verb) && arguments.flag("--offline");
            Optional<OneShotMode> container = OneShotMode.of(verb, words, help, offline);
            ServerRequest request = ServerRequest.of(verb, arguments, help, terminal);
            if (offline) {
                destination.sendOffline(request, container.orElseThrow(), terminal);
            } else {
                destination.send(request, container, terminal);
            }
            if (help && (verb.equals("verify") || verb.equals("export"))) {
                describeNamesake(destination, verb);
            }
        }
        return 0;
    }

    /** The server may be on another machine or another user's, so this process writes the file. */
    private void export(Destination destination)
            throws ExitException, IOException, LaunchException, InterruptedException {
        String to = arguments
                .value("--to")
                .orElseThrow(() -> new ExitException(ExitException.USAGE, "graft export needs --to FILE.zip"));
        arguments.rest().addAll(0, List.of("--to=" + Path.of(to).toAbsolutePath(), "--send"));
        try (Download download = new Download(Path.of(to))) {
            terminal.expect(download);
            destination.send(
                    ServerRequest.of("export", arguments, false, terminal), Optional.of(OneShotMode.PLUGINS), terminal);
        }
    }

    /** A plugin's command may be older than the verb of the same name. */
    private void describeNamesake(Destination destination, String name)
            throws ExitException, IOException, LaunchException, InterruptedException {
        ByteArrayOutputStream usage = new ByteArrayOutputStream();
        ServerRequest request = ServerRequest.of("run", arguments.line(List.of(name)), true, terminal);
        try {
            destination.send(
                    request,
                    Optional.of(OneShotMode.PLUGINS),
                    new Terminal(terminal.isJson(), terminal.input(), usage));
            terminal.output("\n" + usage.toString(UTF_8));
        } catch (ExitException | LaunchException noSuchCommand) {
            // The verb has been described, which is all that can be.
        }
    }

    private static Set<String> secretKeys(DataFolder data) throws IOException {
        for (Path revision : data.revisions()) {
            byte[] bytes = Files.readAllBytes(revision);
            try {
                return Set.copyOf(Json.read(bytes).texts("secretKeys"));
            } catch (IOException | IllegalArgumentException damaged) {
                // The server starts on the one before it too.
            }
        }
        return Set.of();
    }

    private void parse(List<String> words, DataFolder data) throws ExitException, IOException {
        if (words.size() != 1) {
            throw new ExitException(ExitException.USAGE, "graft config parse takes one file");
        }
        String file = words.get(0);
        Document document =
                Format.of(file).orElse(Format.INI).parse(ServerRequest.read(file), new Origin(file, 0, Path.of("")));
        document.warnings().forEach(warning -> terminal.remark("warning: " + warning));
        Set<String> marked = secretKeys(data);
        String pid = Slot.of(String.valueOf(Path.of(file).getFileName()))
                .map(Slot::pid)
                .orElse("");
        List<Object> trees = document.parts().stream()
                .map(part -> requireNonNull(Trees.plain(part.written(), key -> Masking.isSecret(marked, pid, key))))
                .toList();
        Object tree = trees.size() == 1 ? trees.get(0) : trees;
        terminal.answer(Json.pretty(tree) + "\n", tree);
    }
}
