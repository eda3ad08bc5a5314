package dev.graft.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graft.cli.arguments.ExitException;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal.Signal;
import org.jline.terminal.TerminalBuilder;

/** The shell at a keyboard. Only this class needs JLine. */
final class Prompt {
    private static final int PATIENCE_MILLIS = 2000;

    private final Shell shell;
    private final LineReader reader;
    private final HistoryFile history;

    private Prompt(Shell shell, org.jline.terminal.Terminal keyboard) throws ExitException {
        this.shell = shell;
        this.history = new HistoryFile(shell.own().line(List.of()).folders().data());
        this.reader = LineReaderBuilder.builder()
                .terminal(keyboard)
                .completer((editor, line, candidates) -> complete(line, candidates))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.AUTO_FRESH_LINE, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .build();
        history.read().forEach(reader.getHistory()::add);
    }

    static int run(Shell shell) throws ExitException, IOException {
        // This provider runs stty, where the others would unpack a native library.
        try (var keyboard = TerminalBuilder.builder()
                .system(true)
                .provider(TerminalBuilder.PROP_PROVIDER_EXEC)
                .dumb(true)
                // It would ask the terminal, and take a late answer for typing.
                .graphemeCluster(false)
                .encoding(UTF_8)
                .build()) {
            keyboard.handle(Signal.INT, signal -> {});
            shell.terminal().remark("Type a verb, such as help or run COMMAND. Tab completes, and Ctrl-D leaves.");
            return new Prompt(shell, keyboard).converse();
        }
    }

    private int converse() {
        int status = 0;
        while (true) {
            try {
                String line = reader.readLine("graft> ");
                while (ShellWords.of(line).open()) {
                    line += "\n" + reader.readLine("> ");
                }
                if (Shell.isExit(ShellWords.of(line).arguments())) {
                    return status;
                }
                status = ShellWords.of(line).arguments().isEmpty() ? status : perform(line);
            } catch (UserInterruptException dropped) {
                status = ExitException.INTERRUPTED;
            } catch (EndOfFileException | InterruptedException e) {
                return status;
            }
        }
    }

    /** Runs a line on a thread of its own, so that Ctrl-C brings the prompt back even if the server hangs. */
    private int perform(String line) throws InterruptedException {
        List<String> words = ShellWords.of(line).arguments();
        AtomicInteger status = new AtomicInteger(ExitException.INTERRUPTED);
        TypedInput input = new TypedInput();
        Semaphore over = new Semaphore(0);
        Thread worker = new Thread(() -> {
            try {
                if (!line.startsWith(" ") && new Completion(shell.own()).isHarmless(words)) {
                    history.add(line);
                }
                status.set(shell.line(words, input));
            } finally {
                over.release();
            }
        });
        reader.getTerminal().handle(Signal.INT, signal -> {
            worker.interrupt();
            over.release();
        });
        worker.start();
        over.acquire();
        worker.join(PATIENCE_MILLIS);
        input.close();
        return status.get();
    }

    private void complete(ParsedLine line, List<Candidate> candidates) {
        List<String> words = new ArrayList<>(line.words().subList(0, line.wordIndex()));
        String begun = line.word().substring(0, line.wordCursor());
        words.add(begun);
        FutureTask<List<Completion.Suggestion>> asked = new FutureTask<>(
                () -> new Completion(shell.own()).suggest(new ShellWords(words, false, true).arguments()));
        new Thread(asked).start();
        try {
            for (Completion.Suggestion one : asked.get(10, TimeUnit.SECONDS)) {
                String help = one.help().isEmpty() ? null : one.help();
                candidates.add(new Candidate(
                        one.word(),
                        one.word(),
                        null,
                        help,
                        null,
                        null,
                        !one.word().endsWith("=")));
            }
        } catch (ExecutionException | InterruptedException | TimeoutException e) {
            asked.cancel(true);
        }
        if (candidates.isEmpty() && words.size() > 1) {
            String folder = begun.substring(0, begun.lastIndexOf('/') + 1);
            for (File file : requireNonNullElse(new File(folder + ".").listFiles(), new File[0])) {
                String name = file.getName() + (file.isDirectory() ? "/" : "");
                if ((folder + name).startsWith(begun) && name.chars().noneMatch(Character::isISOControl)) {
                    candidates.add(new Candidate(folder + name, name, null, null, null, null, !file.isDirectory()));
                }
            }
        }
    }
}
