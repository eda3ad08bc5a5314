package dev.graft.admin;

import dev.graft.admin.call.CallVerbs;
import dev.graft.admin.call.ShowCall;
import dev.graft.admin.call.StartedCalls;
import dev.graft.admin.change.Apply;
import dev.graft.admin.change.ConfigVerbs;
import dev.graft.admin.change.FeatureVerbs;
import dev.graft.admin.change.FileVerbs;
import dev.graft.admin.change.HistoryVerbs;
import dev.graft.admin.change.Install;
import dev.graft.admin.change.PluginVerbs;
import dev.graft.admin.change.ServerVerbs;
import dev.graft.admin.change.TokenVerbs;
import dev.graft.admin.change.VerbProposer;
import dev.graft.admin.change.Verify;
import dev.graft.admin.completion.Complete;
import dev.graft.admin.release.Export;
import dev.graft.admin.release.FirstStart;
import dev.graft.admin.view.CatalogViews;
import dev.graft.admin.view.ConfigViews;
import dev.graft.admin.view.History;
import dev.graft.admin.view.PluginViews;
import dev.graft.admin.view.StreamViews;
import dev.graft.api.Command;
import dev.graft.runtime.Server;
import java.time.InstantSource;
import java.util.stream.Stream;
import org.osgi.annotation.bundle.Header;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;

/** Registers the verbs. */
@Header(name = Constants.BUNDLE_ACTIVATOR, value = "${@class}")
public final class Activator implements BundleActivator {
    @Override
    public void start(BundleContext context) {
        Server server = Server.of(context);
        VerbProposer changes = new VerbProposer(server);
        StartedCalls calls = new StartedCalls(
                work -> server.supervisor().spawn("call", work),
                () -> server.settings().maxCalls(),
                InstantSource.system());
        FirstStart.register(server);
        Stream.of(
                        new ServerVerbs.Status(server),
                        new ServerVerbs.Reload(server),
                        new ServerVerbs.Stop(server, context.getBundle(0)),
                        new Verify(server),
                        new CatalogViews.ListCommands(server),
                        new CatalogViews.ListStrategies(server),
                        new PluginViews.ListPlugins(server),
                        new PluginViews.Show(server),
                        new Install(changes),
                        new Install.Replace(changes),
                        new FeatureVerbs.ListFeatures(server),
                        new FeatureVerbs.InstallFeatures(changes),
                        new FeatureVerbs.Remove(changes),
                        new PluginVerbs.Remove(changes),
                        new PluginVerbs.Start(changes),
                        new PluginVerbs.Stop(changes),
                        new ConfigViews.ListPids(server),
                        new ConfigViews.Get(server),
                        new ConfigViews.Explain(server),
                        new ConfigViews.PrintSchema(server),
                        new ConfigVerbs.SetKey(changes),
                        new ConfigVerbs.UnsetKey(changes),
                        new Apply(changes),
                        new Export(server),
                        new FileVerbs.CheckFiles(changes),
                        new TokenVerbs.Create(server),
                        new TokenVerbs.ListTokens(server),
                        new TokenVerbs.Revoke(server),
                        new StreamViews.TraceCalls(server),
                        new StreamViews.Logs(server),
                        new CallVerbs.Start(server, calls),
                        new CallVerbs.ListCalls(server, calls),
                        new CallVerbs.Cancel(server, calls),
                        new ShowCall(server, calls),
                        new Complete(server, calls),
                        History.of(server),
                        new HistoryVerbs.Diff(changes),
                        new HistoryVerbs.Rollback(changes))
                .forEach(verb -> context.registerService(Command.class.getName(), verb, null));
    }

    @Override
    public void stop(BundleContext context) {}
}
