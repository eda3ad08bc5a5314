package dev.graft.runtime.differential;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.server.InProcess;
import java.io.IOException;
import java.util.Arrays;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.cm.ConfigurationPlugin;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;
import org.osgi.service.cm.SynchronousConfigurationListener;

/** The activator of the small bundles, which note all that they are told. Each receiver has a list of its own. */
public final class Observer implements BundleActivator {
    static final List<String> PIDS = List.of("p", "q", "r", "p|b", "q|c", "f~named");

    private static final Map<Boolean, Map<String, List<String>>> NOTES =
            Map.of(true, new ConcurrentHashMap<>(), false, new ConcurrentHashMap<>());

    /** Returns what the bundles on Graft, or on the bare Felix, have noted. */
    static Map<String, List<String>> notes(boolean onGraft) {
        return NOTES.get(onGraft);
    }

    private static void note(BundleContext context, String receiver, String line) {
        notes(context.getProperty("graft.home") != null)
                .computeIfAbsent(receiver, absent -> new CopyOnWriteArrayList<>())
                .add(line);
    }

    static String show(Dictionary<String, ?> properties) {
        return properties == null ? "null" : show(FrameworkUtil.asMap(properties));
    }

    private static String show(Map<String, ?> properties) {
        Map<String, Object> shown = new TreeMap<>(properties);
        shown.remove("component.id");
        shown.replaceAll((key, value) -> value.getClass().getSimpleName() + Arrays.deepToString(new Object[] {value}));
        return shown.toString();
    }

    static byte[] jar(String name, int version) throws IOException {
        Map<String, String> components = Map.of(
                "OSGI-INF/required.xml",
                        component(
                                "required",
                                "configuration-pid='p' configuration-policy='require' modified='modified'",
                                ""),
                "OSGI-INF/recreated.xml", component("recreated", "configuration-pid='q'", ""),
                "OSGI-INF/each.xml",
                        component(
                                "each", "configuration-pid='f' configuration-policy='require' modified='modified'", ""),
                "OSGI-INF/delayed.xml",
                        component(
                                "delayed",
                                "configuration-pid='q' modified='modified'",
                                "<service><provide interface='java.lang.Runnable'/></service>"));
        return InProcess.jar(
                name,
                version,
                Map.of(Constants.BUNDLE_ACTIVATOR, Observer.class.getName()),
                name.equals("c") ? components : Map.of());
    }

    private static String component(String name, String attributes, String inside) {
        return "<scr:component xmlns:scr='http://www.osgi.org/xmlns/scr/v1.4.0' name='%s' %s>%s<implementation class='%s'/></scr:component>"
                .formatted(name, attributes, inside, Part.class.getName());
    }

    @Override
    public void start(BundleContext context) throws IOException {
        String name = context.getBundle().getSymbolicName();
        note(
                context,
                "life cycle",
                "start " + context.getBundle().getSymbolicName() + " "
                        + context.getBundle().getVersion());
        if (name.equals("manager")) {
            listen(context);
        } else if (name.equals("a")) {
            count(context, "starts");
        }
        if (name.equals("a") || name.equals("b")) {
            receive(context, name);
        }
    }

    private static void count(BundleContext context, String key) throws IOException {
        Configuration own = context.getService(context.getServiceReference(ConfigurationAdmin.class))
                .getConfiguration("own");
        Dictionary<String, Object> values =
                requireNonNullElse(own.getProperties(), FrameworkUtil.asDictionary(new HashMap<>()));
        values.put(key, (Integer) requireNonNullElse(values.get(key), 0) + 1);
        own.update(values);
        note(context, "counts", show(values));
    }

    private static void receive(BundleContext context, String name) {
        context.registerService(ManagedService.class, values -> note(context, name + " p", show(values)), pids("p"));
        context.registerService(
                ManagedService.class, values -> note(context, name + " q and r", show(values)), pids("q", "r"));
        context.registerService(
                ManagedServiceFactory.class,
                new ManagedServiceFactory() {
                    @Override
                    public String getName() {
                        return name;
                    }

                    @Override
                    public void updated(String pid, Dictionary<String, ?> values) {
                        note(context, name + " " + pid, show(values));
                    }

                    @Override
                    public void deleted(String pid) {
                        note(context, name + " " + pid, "deleted");
                    }
                },
                pids("f"));
    }

    private static void listen(BundleContext context) {
        context.registerService(ConfigurationListener.class, event -> heard(context, "listener", event), null);
        context.registerService(
                SynchronousConfigurationListener.class, event -> heard(context, "synchronous listener", event), null);
        context.registerService(
                ConfigurationPlugin.class,
                (target, values) -> values.put("for", target.getBundle().getSymbolicName()),
                FrameworkUtil.asDictionary(Map.of(ConfigurationPlugin.CM_TARGET, "q")));
    }

    private static void heard(BundleContext context, String receiver, ConfigurationEvent event) {
        // What is written as the framework stops reaches an asynchronous listener only by chance.
        boolean racy = receiver.equals("listener") && event.getPid().equals("own");
        if (!racy && !event.getPid().equals("unrelated")) {
            note(context, receiver + " " + event.getPid(), event.getType() + " " + event.getFactoryPid());
        }
    }

    private static Dictionary<String, Object> pids(String... pids) {
        return FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, pids));
    }

    @Override
    public void stop(BundleContext context) throws IOException {
        note(
                context,
                "life cycle",
                "stop " + context.getBundle().getSymbolicName() + " "
                        + context.getBundle().getVersion());
        if (context.getBundle().getSymbolicName().equals("a")) {
            count(context, "stops");
        }
    }

    /** Every component. */
    public static final class Part implements Runnable {
        public void activate(BundleContext context, Map<String, Object> values) {
            note(context, receiver(values), "activate " + show(values));
        }

        public void modified(BundleContext context, Map<String, Object> values) {
            note(context, receiver(values), "modified " + show(values));
        }

        public void deactivate(BundleContext context, Map<String, Object> values, int reason) {
            note(context, receiver(values), "deactivate " + reason);
        }

        private static String receiver(Map<String, Object> values) {
            return values.get("component.name")
                    + (values.containsKey("service.factoryPid") ? " " + values.get("service.pid") : "");
        }

        @Override
        public void run() {}
    }
}
