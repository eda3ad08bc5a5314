package dev.graft.admin.completion;

import dev.graft.admin.call.StartedCalls;
import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.runtime.Routes;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Translator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

@Name("complete")
@Help("Lists what may come next on a command line.")
public record Complete(Server server, StartedCalls calls) implements Command<Complete.Line> {
    record Line(
            @Positional @Help("The words after graft. The last is the one to complete, and may be empty.")
            List<String> words) {}

    record Suggestion(String word, String help) {}

    /** @param harmless whether the words before the last are sure to hold no secret */
    record Answer(List<Suggestion> suggestions, boolean harmless) {}

    @Override
    public void run(Line line, Call call) {
        List<String> words = line.words().isEmpty() ? List.of("") : line.words();
        Answer answer = new Walk(server, calls, VerbCall.of(call).languages(), words.get(words.size() - 1))
                .along(words.subList(0, words.size() - 1));
        call.result(answer);
        answer.suggestions().forEach(one -> call.out().println(Text.plain(one.word())));
    }

    /** One pass over a line. */
    private static final class Walk {
        private static final Set<String> OF_RUN = Set.of("profile", "settings", "sweep", "save");

        private final Server server;
        private final StartedCalls calls;
        private final Routes routes;
        private final Translator translator;
        private final String begun;
        private final Map<String, String> found = new TreeMap<>();
        private final List<String> positionals = new ArrayList<>();
        private String verb = "";
        private boolean harmless = true;

        Walk(Server server, StartedCalls calls, Languages languages, String begun) {
            this.calls = calls;
            this.server = server;
            this.routes = server.live().routes();
            this.translator = routes.translator(languages);
            this.begun = begun;
        }

        Answer along(List<String> words) {
            if (words.size() >= 2 && words.subList(0, 2).equals(List.of("call", "start"))) {
                return along(Stream.concat(Stream.of("run"), Flags.passedOn(words.subList(2, words.size())).stream())
                        .toList());
            }
            int length =
                    Math.min(words.size(), words.isEmpty() || routes.verbs().containsKey(words.get(0)) ? 1 : 2);
            verb = String.join(" ", words.subList(0, length));
            Routes.Route service = verb.startsWith("run ")
                    ? routes.commands().get(words.get(1))
                    : routes.verbs().get(verb);
            if (verb.equals("run")) {
                offerCommands();
            } else if (service != null) {
                read(
                        service.offer().parameters(),
                        words.subList(length, words.size()).iterator());
            }
            return new Answer(
                    found.entrySet().stream()
                            .filter(one -> one.getKey().startsWith(begun))
                            .map(one -> new Suggestion(one.getKey(), one.getValue()))
                            .toList(),
                    harmless && service != null);
        }

        private void read(Shape.Group group, Iterator<String> words) {
            boolean flags = true;
            while (words.hasNext()) {
                String word = words.next();
                if (flags && word.equals("--")) {
                    flags = false;
                } else if (flags && Flags.isFlag(word)) {
                    String key = Flags.key(word);
                    boolean takesNext = !key.equals("graft-csv") && Flags.takesNext(word, group, routes.strategies());
                    if (takesNext && !words.hasNext()) {
                        offerValues(group, key, "");
                        return;
                    }
                    if (takesNext || word.contains("=")) {
                        vet(group, key, takesNext ? words.next() : word.substring(word.indexOf('=') + 1));
                    }
                } else {
                    harmless &=
                            positional(group).filter(CompletableKey::isHarmless).isPresent();
                    positionals.add(word);
                }
            }
            if (verb.equals("config set") && positionals.size() > 2) {
                vetSetting(positionals.get(0), positionals.get(1));
            }
            if (flags && begun.startsWith("--") && begun.contains("=")) {
                int end = begun.indexOf('=');
                offerValues(group, begun.substring(2, end), begun.substring(0, end + 1));
            } else if (!flags || !begun.startsWith("-")) {
                positional(group).ifPresent(this::offerPositional);
            }
            if (flags && (begun.startsWith("-") || positional(group).isEmpty())) {
                offerKeys(group, "--", "");
            }
        }

        private Optional<CompletableKey> positional(Shape.Group group) {
            List<Field> fields =
                    group.fields().stream().filter(Field::positional).toList();
            for (int i = 0; i < fields.size(); i++) {
                if (i == positionals.size() || fields.get(i).shape().present() instanceof Shape.Many) {
                    return find(group, fields.get(i).key());
                }
            }
            return Optional.empty();
        }

        private void vet(Shape.Group group, String flag, String value) {
            // A flag that is unknown may be a secret one, mistyped.
            harmless &= flag.equals("sweep")
                    ? find(group, value.split("=", 2)[0])
                            .filter(CompletableKey::isHarmless)
                            .isPresent()
                    : OF_RUN.contains(flag)
                            || find(group, flag)
                                    .filter(CompletableKey::isHarmless)
                                    .isPresent();
        }

        private void vetSetting(String pid, String key) {
            List<CompletableKey> options =
                    records(pid).flatMap(group -> find(group, key).stream()).toList();
            harmless &= !server.secrets().isSecret(pid, key)
                    && options.stream().allMatch(CompletableKey::isHarmless)
                    && (!options.isEmpty() || routes.settings().of(pid).find(key) != null);
        }

        private void offerPositional(CompletableKey option) {
            offerChoices(option, "");
            if (verb.startsWith("config ") && option.key().equals("pid")) {
                offer(routes.readPids());
                offer(routes.settings().pids().stream()
                        .filter(pid -> !routes.isUnusedReading(pid))
                        .toList());
            } else if (verb.startsWith("config ") && option.key().equals("key")) {
                offer(routes.settings().of(positionals.get(0)).flat().values().stream()
                        .map(setting -> setting.key())
                        .toList());
                records(positionals.get(0)).forEach(group -> offerKeys(group, "", ""));
            } else if (verb.equals("config set")) {
                records(positionals.get(0)).forEach(group -> offerValues(group, positionals.get(1), ""));
            } else if (verb.startsWith("call ")) {
                found.putAll(calls.commands());
            } else if (verb.equals("trace")) {
                offerCommands();
            } else if (verb.startsWith("plugin ") && !verb.matches("plugin (install|upgrade)")) {
                server.live().revision().content().plugins().values().forEach(plugin -> found.put(plugin.name(), ""));
            }
        }

        private void offerValues(Shape.Group group, String key, String front) {
            if (verb.startsWith("run ") && key.equals("profile")) {
                routes.settings().knownProfiles().forEach(profile -> found.put(listed(front) + profile, ""));
            } else if (verb.startsWith("run ") && key.equals("sweep")) {
                int end = begun.indexOf('=', front.length());
                if (end < 0) {
                    offerKeys(group, front, "=");
                } else {
                    offerValues(group, begun.substring(front.length(), end), begun.substring(0, end + 1));
                }
            } else {
                find(group, key).ifPresent(option -> offerChoices(option, front));
            }
        }

        private void offerChoices(CompletableKey option, String front) {
            option.values(routes.strategies(), translator)
                    .forEach((value, help) -> found.put(listed(front) + value, help));
        }

        /** Returns what stands before the item of a list that has been begun. */
        private String listed(String front) {
            return begun.substring(0, Math.max(front.length(), begun.lastIndexOf(',') + 1));
        }

        private void offerKeys(Shape.Group group, String front, String back) {
            CompletableKey.all(group, routes.strategies(), begun.substring(Math.min(front.length(), begun.length())))
                    .filter(option -> !(front.equals("--") && option.field().positional()))
                    .forEach(option -> found.put(front + option.key() + back, translator.help(option.field())));
        }

        private void offerCommands() {
            routes.commands().forEach((name, command) -> found.put(name, command.help(translator)));
        }

        private void offer(Collection<String> words) {
            words.forEach(word -> found.putIfAbsent(word, ""));
        }

        private Stream<Shape.Group> records(String pid) {
            return routes.readers(pid).stream().map(service -> service.offer().parameters());
        }

        private Optional<CompletableKey> find(Shape.Group group, String key) {
            return CompletableKey.find(group, routes.strategies(), key);
        }
    }
}
