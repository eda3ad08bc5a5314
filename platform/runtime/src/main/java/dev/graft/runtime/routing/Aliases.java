package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Fault;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Makes a command of each line in {@code config/aliases.ini}: another command, with arguments above its settings. */
public final class Aliases {
    public static final String PID = "aliases";

    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1", Pattern.DOTALL);
    private static final Pattern NO_OPTION = Pattern.compile("--(help|json|url|settings|sweep|save|graft-.*)(=.*)?");

    final List<Fault> faults = new ArrayList<>();
    final List<Problem> idle = new ArrayList<>();

    private final RoutingTable before;
    private final Settings settings;
    private final StrategyCatalog strategies;
    private final Secrets secrets;
    private final Map<String, BoundService> commands;

    Aliases(
            RoutingTable before,
            Settings settings,
            StrategyCatalog strategies,
            Secrets secrets,
            Map<String, BoundService> commands) {
        this.before = before;
        this.settings = settings;
        this.strategies = strategies;
        this.secrets = secrets;
        this.commands = commands;
    }

    /**
     * Returns a line's command. An alias that is new or has worked must work; one whose command is gone is only left out.
     *
     * @param beforeCode is told whose code is about to run
     */
    Optional<BoundService> read(Setting line, Consumer<OfferedService> beforeCode) {
        Setting old = before.settings().of(PID).flat().get(line.key());
        BoundService earlier = before.commands().get(line.key());
        boolean edited = old == null
                || !old.texts().equals(line.texts())
                || !old.origin().directory().equals(line.origin().directory());
        BoundService command = null;
        try {
            command = target(line);
            if (!edited
                    && earlier != null
                    && earlier.isAliasOf(command)
                    && earlier.hasSameStrategiesIn(before.strategies(), strategies)) {
                return Optional.of(earlier);
            }
            beforeCode.accept(command.offer());
            return Optional.of(bind(line, command));
        } catch (SettingsException e) {
            for (Problem cause : e.problems()) {
                Problem problem = new Problem(line.origin(), "the alias \"" + line.key() + "\": " + cause.message());
                idle.add(problem);
                if (command != null && (edited || earlier != null)) {
                    OfferedService offer = command.offer();
                    faults.add(Fault.misfit(
                            offer.owner().plugin(), Set.copyOf(List.of(PID, offer.name())), problem.toString()));
                } else if (edited) {
                    faults.add(new Fault(problem.toString(), "", Set.of(PID), true, Map.of()));
                }
            }
            return Optional.empty();
        }
    }

    private BoundService bind(Setting line, BoundService command) {
        BoundService alias = new BoundService(command, layers(line, command.offer()), strategies);
        alias.note(alias.bound(), secrets);
        if (!command.bound()
                .report()
                .secretValues()
                .containsAll(alias.bound().report().secretValues())) {
            secrets.learnKey(PID, line.key());
        }
        if (!alias.problems.isEmpty()) {
            throw new SettingsException(alias.problems);
        }
        return alias;
    }

    /** Returns the words of a line, as a shell would split it. */
    private static List<String> words(Setting line) {
        if (line.list()) {
            throw new SettingsException(line.origin(), "it must be one line of text, given once");
        }
        String text = line.texts().get(0);
        if (!WORD.matcher(text).replaceAll("").isBlank()) {
            throw new SettingsException(line.origin(), "a quote is not closed");
        }
        return WORD.matcher(text)
                .results()
                .map(word -> QUOTED.matcher(word.group()).replaceAll("$2"))
                .toList();
    }

    /**
     * Returns the command that a line names.
     *
     * @throws SettingsException if there is none, or the alias cannot have its name
     */
    private BoundService target(Setting line) {
        List<String> words = words(line);
        if (!Service.NAME.matcher(line.key()).matches()) {
            throw new SettingsException(line.origin(), "a name holds only letters, digits, dots, - and _");
        } else if (commands.containsKey(line.key())) {
            throw new SettingsException(
                    line.origin(), commands.get(line.key()).offer().owner() + " has a command of this name");
        }
        String name = words.isEmpty() ? "" : words.get(0);
        return Optional.ofNullable(commands.get(name))
                .orElseThrow(() -> new SettingsException(
                        line.origin(),
                        "no plugin has the command \"" + name + "\"" + Keys.hint(name, commands.keySet())));
    }

    /** Returns the layers that a line's arguments make: those of its profiles, and then its flags. */
    private List<Mapping> layers(Setting line, OfferedService command) {
        List<Mapping> layers = new ArrayList<>();
        List<String> flags = new ArrayList<>();
        Deque<String> words = new ArrayDeque<>(words(line));
        words.remove();
        while (!words.isEmpty() && !words.element().equals("--")) {
            String[] word = words.element().split("=", 2);
            if (NO_OPTION.matcher(word[0]).matches()) {
                throw new SettingsException(line.origin(), word[0] + " can be given with a call, but not in an alias");
            } else if (!word[0].equals("--profile")) {
                flags.add(words.remove());
                continue;
            }
            words.remove();
            List<String> profiles = Scalars.split(word.length > 1 ? word[1] : requireNonNullElse(words.poll(), ""));
            if (profiles.isEmpty()) {
                throw new SettingsException(line.origin(), "--profile needs a value");
            }
            profiles.forEach(profile -> layers.addAll(settings.profile(command.name(), profile)));
        }
        flags.addAll(words);
        layers.add(Flags.parse(flags, command.parameters(), strategies, line.origin()));
        return layers;
    }
}
