package dev.graft.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.arguments.VerbList;
import dev.graft.cli.client.Connection;
import dev.graft.cli.client.ServerRequest;
import dev.graft.cli.launch.Destination;
import dev.graft.cli.output.Terminal;
import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What may come next on a command line. The client knows the verbs and its own flags, and asks the server for the rest.
 *
 * @param own the flags that say where the server is, unless the line has others
 */
public record Completion(Arguments own) {
    private static final Pattern FLAG = Pattern.compile("--[a-z][a-z-]*");
    private static final Pattern URL_WITH_SECRET = Pattern.compile("://(.*[@?])");

    record Suggestion(String word, String help) {}

    /** Completes the line on standard input, where the list of processes does not show it. */
    public void print(Terminal terminal) throws ExitException, IOException {
        if (!own.rest().isEmpty()) {
            throw new ExitException(
                    ExitException.USAGE, "graft complete reads the line from standard input, and takes no arguments");
        }
        ShellWords line =
                ShellWords.of(new String(terminal.input().readNBytes(1 << 20), UTF_8).replaceFirst("\n\\z", ""));
        List<Suggestion> all = suggest(line.inWord() ? line.arguments() : withNext(line.arguments()));
        terminal.answer(
                all.stream().map(one -> one.word() + "\t" + one.help() + "\n").collect(joining()), all);
    }

    /** @param words the last of which is the one that has been begun */
    List<Suggestion> suggest(List<String> words) throws IOException {
        String begun = words.get(words.size() - 1);
        Map<String, String> found = new TreeMap<>();
        VerbList verbList = new VerbList();
        try {
            Arguments line = own.line(words.subList(0, words.size() - 1));
            Destination destination = destination(line);
            List<String> rest = new ArrayList<>(line.rest());
            boolean help = !rest.isEmpty() && rest.get(0).equals("help");
            String front = String.join(" ", rest.subList(help ? 1 : 0, rest.size()));
            if (!verbList.isVerb(front)) {
                verbList.below(front).forEach((verb, text) -> {
                    String[] next = verb.substring(front.length()).strip().split(" ", 2);
                    found.put(next[0], next.length > 1 ? "" : text.replaceFirst(": .*", ""));
                });
            }
            if (begun.startsWith("-") && !rest.contains("--")) {
                String text = verbList.below("").entrySet().stream()
                        .filter(verb -> (front + " ").startsWith(verb.getKey() + " "))
                        .map(Map.Entry::getValue)
                        .collect(joining());
                FLAG.matcher(text + " --help --json --url").results().forEach(flag -> found.put(flag.group(), ""));
            }
            if (!rest.isEmpty()) {
                List<String> asked = help && front.isEmpty() ? new ArrayList<>(List.of("run")) : rest;
                asked.add(begun);
                ask(destination, asked)
                        .ifPresent(answer -> answer.objects("suggestions")
                                .forEach(one -> found.put(one.text("word"), one.text("help"))));
            }
        } catch (ExitException | InvalidPathException valueOfOwnFlag) {
            return List.of();
        }
        return found.entrySet().stream()
                .filter(one -> one.getKey().startsWith(begun))
                .filter(one -> one.getKey().chars().noneMatch(Character::isISOControl))
                .map(one -> new Suggestion(one.getKey(), one.getValue().replaceAll("\\p{Cc}+", " ")))
                .toList();
    }

    /** Tells whether a line is known to hold no secret. Only a server knows which options are secret. */
    boolean isHarmless(List<String> words) {
        try {
            Arguments line = own.line(words);
            Destination destination = destination(line);
            List<String> rest = new ArrayList<>(line.rest());
            if (rest.isEmpty()
                    || words.stream()
                            .anyMatch(word -> URL_WITH_SECRET.matcher(word).find())) {
                return false;
            }
            String verb = new VerbList().take(rest, true);
            return rest.isEmpty()
                    || !Set.of("run", "call start", "config set").contains(verb)
                    || ask(destination, withNext(line.rest()))
                            .filter(answer -> answer.flag("harmless"))
                            .isPresent();
        } catch (ExitException | IOException | InvalidPathException e) {
            return false;
        }
    }

    private static List<String> withNext(List<String> words) {
        return Stream.concat(words.stream(), Stream.of("")).toList();
    }

    private static Destination destination(Arguments line) throws ExitException {
        line.flag("--json");
        line.flag("--help");
        return Destination.of(line);
    }

    private static Optional<JsonObject> ask(Destination destination, List<String> words) {
        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        try {
            Optional<Connection> server = destination.server();
            if (server.isEmpty()) {
                return Optional.empty();
            }
            List<String> arguments =
                    Stream.concat(Stream.of("--"), words.stream()).toList();
            server.get()
                    .send(
                            new ServerRequest("verbs/complete", Map.of(ServerRequest.ARGUMENTS, arguments)),
                            new Terminal(true, InputStream.nullInputStream(), answer));
            return Optional.of(Json.read(answer.toByteArray()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        } catch (ExitException | IOException noAnswer) {
            return Optional.empty();
        }
    }
}
