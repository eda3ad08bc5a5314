package dev.graft.runtime.routing;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Binds the lines that give a command with arguments above its settings: those of {@code config/aliases.ini}, of schedules and of checks. */
public final class Aliases {
    public static final String PID = "aliases";

    final List<Fault> faults = new ArrayList<>();
    final List<Problem> idle = new ArrayList<>();
    private final RoutingTable before;
    private final Settings settings;
    private final StrategyCatalog strategies;
    private final Secrets secrets;
    private final Supplier<SharedStrategies.Lease> leases;
    private final Consumer<OfferedService> beforeCode;

    /**
     * What a line belongs to.
     *
     * @param kind {@code alias}, {@code schedule} or {@code check}
     * @param earlier the line as it was last bound, if it was
     * @param whole whether no caller can add to it, so that it must give all that is required
     */
    record Owner(
            String pid, String kind, String name, @Nullable BoundService earlier, boolean whole) {}

    /** @param beforeCode is told whose code is about to run */
    Aliases(
            RoutingTable before,
            Settings settings,
            StrategyCatalog strategies,
            Secrets secrets,
            Supplier<SharedStrategies.Lease> leases,
            Consumer<OfferedService> beforeCode) {
        this.before = before;
        this.settings = settings;
        this.strategies = strategies;
        this.secrets = secrets;
        this.leases = leases;
        this.beforeCode = beforeCode;
    }

    /** Returns the aliases that work, by name. */
    Map<String, BoundService> read(Map<String, BoundService> commands) {
        Map<String, BoundService> aliases = new HashMap<>();
        settings.of(PID)
                .flat()
                .forEach((name, line) -> read(
                                line,
                                new Owner(PID, "alias", name, before.commands().get(name), false),
                                commands,
                                idle::add)
                        .ifPresent(alias -> aliases.put(name, alias)));
        return aliases;
    }

    /** Returns a line's command. One that is new or has worked must work; one whose command is gone is only left out. */
    Optional<BoundService> read(
            Setting line, Owner owner, Map<String, BoundService> commands, Consumer<Problem> onIdle) {
        Setting old = before.settings().of(owner.pid()).flat().get(line.key());
        BoundService earlier = owner.earlier();
        boolean edited = old == null
                || !old.texts().equals(line.texts())
                || !old.origin().directory().equals(line.origin().directory());
        String place = "the " + owner.kind() + " \"" + owner.name() + "\": ";
        BoundService command = null;
        try {
            RunLine run = RunLine.of(line, owner.whole() ? "a " + owner.kind() : "an alias");
            command = target(run, owner, commands);
            if (!edited
                    && earlier != null
                    && earlier.isAliasOf(command)
                    && earlier.hasSameStrategiesIn(before.strategies(), strategies)) {
                return Optional.of(earlier);
            }
            beforeCode.accept(command.offer());
            BoundService bound = bind(line, run, owner, command);
            for (String misfit : bound.misfitsSince(earlier)) {
                faults.add(Fault.misfit(
                        command.plugin(), Set.of(owner.pid()), new Problem(line.origin(), place + misfit).toString()));
            }
            return Optional.of(bound);
        } catch (SettingsException e) {
            for (Problem cause : e.problems()) {
                Problem problem = new Problem(line.origin(), place + cause.message());
                onIdle.accept(problem);
                if (command != null && (edited || earlier != null)) {
                    faults.add(Fault.misfit(
                            command.plugin(),
                            Set.copyOf(List.of(owner.pid(), command.offer().name())),
                            problem.toString()));
                } else if (edited) {
                    faults.add(new Fault(problem.toString(), "", Set.of(owner.pid()), true, Map.of()));
                }
            }
            return Optional.empty();
        }
    }

    private BoundService bind(Setting line, RunLine run, Owner owner, BoundService command) {
        BoundService alias =
                new BoundService(command, run.layers(command.offer(), settings, strategies), strategies, leases.get());
        alias.note(alias.bound(), secrets);
        if (!command.bound()
                .report()
                .secretValues()
                .containsAll(alias.bound().report().secretValues())) {
            secrets.learnKey(owner.pid(), line.key());
        }
        if (owner.whole()) {
            alias.bound()
                    .report()
                    .missing()
                    .forEach(key -> alias.problems.add(new Problem(line.origin(), "\"" + key + "\" is required")));
        }
        if (!alias.problems.isEmpty()) {
            throw new SettingsException(alias.problems);
        }
        return alias;
    }

    /** @throws SettingsException if there is no such command, or the line's owner cannot have its name */
    private static BoundService target(RunLine run, Owner owner, Map<String, BoundService> commands) {
        if (!Service.NAME.matcher(owner.name()).matches()) {
            throw new SettingsException(run.origin(), "a name holds only letters, digits, dots, - and _");
        } else if (owner.pid().equals(PID) && commands.containsKey(owner.name())) {
            throw new SettingsException(
                    run.origin(), commands.get(owner.name()).offer().owner() + " has a command of this name");
        }
        return Optional.ofNullable(commands.get(run.command()))
                .orElseThrow(() -> new SettingsException(
                        run.origin(),
                        "no plugin has the command \"" + run.command() + "\""
                                + Keys.hint(run.command(), commands.keySet())));
    }
}
