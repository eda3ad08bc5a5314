package dev.graft.admin.view;

import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.Routes;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.shape.Service;
import dev.graft.settings.shape.Translator;
import dev.graft.store.revision.Plugin;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The verbs that list what the plugins offer. */
public final class CatalogViews {
    private CatalogViews() {}

    @Name("commands")
    @Help("Lists the plugins' commands.")
    public record ListCommands(Server server) implements Command<None> {
        /** @param preset what an alias sets, above the settings of its PID */
        record CommandRow(
                String name,
                String plugin,
                String version,
                String pid,
                List<String> options,
                Map<String, Object> preset,
                String help) {}

        @Override
        public void run(None none, Call call) {
            server.health()
                    .undescribed()
                    .forEach(plugin ->
                            call.warn(plugin + " has not run in a server yet, so its activator may add commands"));
            Routes routes = server.live().routes();
            Translator translator = routes.translator(VerbCall.of(call).languages());
            List<CommandRow> rows = routes.commands().entrySet().stream()
                    .map(command -> {
                        Service offer = command.getValue().offer();
                        Plugin plugin = command.getValue().plugin();
                        return new CommandRow(
                                command.getKey(),
                                plugin.name(),
                                plugin.version().toString(),
                                offer.name(),
                                offer.parameters().keys(),
                                ConfigViews.shown(
                                        server, offer.name(), command.getValue().above(List.of())),
                                command.getValue().help(translator));
                    })
                    .sorted(Comparator.comparing(CommandRow::name))
                    .toList();
            Text.table(
                    call,
                    rows,
                    "COMMAND,PLUGIN,HELP",
                    row -> List.of(row.name(), row.plugin() + " " + row.version(), row.help()));
        }
    }

    @Name("strategies")
    @Help("Lists the strategies, by the interface that each is for.")
    public record ListStrategies(Server server) implements Command<None> {
        record StrategyRow(
                String type, String name, String plugin, String version, List<String> parameters, String help) {}

        @Override
        public void run(None none, Call call) {
            Translator translator =
                    server.live().routes().translator(VerbCall.of(call).languages());
            List<StrategyRow> rows = server.live()
                    .running()
                    .flatMap(owner -> owner.services().offers().stream()
                            .filter(offer -> offer.kind() == Service.Kind.STRATEGY)
                            .map(offer -> new StrategyRow(
                                    offer.type().getName(),
                                    offer.name(),
                                    owner.plugin().name(),
                                    owner.plugin().version().toString(),
                                    offer.parameters().keys(),
                                    translator.help(offer))))
                    .sorted(Comparator.comparing(StrategyRow::type).thenComparing(StrategyRow::name))
                    .toList();
            Text.table(
                    call,
                    rows,
                    "INTERFACE,STRATEGY,PLUGIN,PARAMETERS,HELP",
                    row -> List.of(
                            row.type(), row.name(), row.plugin() + " " + row.version(), row.parameters(), row.help()));
        }
    }
}
