package dev.graft.runtime.differential;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** Makes random operations, each of which can be carried out on either host. */
final class Operations {
    private static final List<String> KEYS = List.of("k", "user_name", "username", "userName.0", "a.b", "Größe");
    private static final List<Object> VALUES = List.of(
            "",
            "text",
            "${env:HOME}",
            "two\nlines \"quoted\"",
            7,
            7L,
            (short) 7,
            (byte) -7,
            0.1f,
            Double.NaN,
            'c',
            true,
            new int[] {1, 2},
            new String[0],
            new String[] {"x", "y, z"},
            new Long[] {1L},
            List.of(1, 2),
            List.of("one"));

    private final Random random;
    private int version = 1;

    /** Something that a bundle or an operator does. It returns what the doer sees of it. */
    interface Action {
        Object on(Host host) throws Exception;
    }

    /** The words of an operation are for a failure's report. */
    record Operation(String words, Action action) {}

    private interface Call<T> {
        Object on(T target) throws Exception;
    }

    private interface Deed<T> {
        void on(T target) throws Exception;
    }

    Operations(long seed) {
        random = new Random(seed);
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    Operation next() throws IOException {
        int kind = random.nextInt(100);
        if (kind < 55) {
            return ofConfigAdmin();
        } else if (kind < 63) {
            return ofComponents();
        } else if (kind < 85) {
            return ofLifeCycle();
        } else if (kind < 95) {
            return new Operation("unrelated change " + kind, done((Host host) -> host.changeSomethingElse(kind))::on);
        }
        return new Operation("restart", done((Host host) -> {
            host.close();
            host.open();
        })::on);
    }

    private static <T> Call<T> done(Deed<T> deed) {
        return target -> {
            deed.on(target);
            return "done";
        };
    }

    private Operation ofConfigAdmin() {
        Map<String, Object> values = new TreeMap<>();
        IntStream.range(0, random.nextInt(4)).forEach(i -> values.put(any(KEYS), any(VALUES)));
        Dictionary<String, Object> dictionary = FrameworkUtil.asDictionary(values);
        String pid = any(Observer.PIDS);
        // Which of a service and a component takes an unbound configuration first is a race, and no component reads r.
        String location = pid.equals("r") && random.nextBoolean()
                ? null
                : any(List.of("?", "?", "?region", "graft:a", "graft:b", "graft:c"));
        int index = random.nextInt(1000);
        String words = " at " + location + " with " + Observer.show(dictionary);
        return switch (random.nextInt(12)) {
            case 0, 1, 2, 3 ->
                new Operation(
                        "update " + pid + words,
                        done((Host host) -> get(host, pid, location).update(dictionary))::on);
            case 4 ->
                new Operation(
                        "get " + pid + " as the manager's own",
                        host -> host.service(ConfigurationAdmin.class)
                                .getConfiguration(pid.replace('~', '-'))
                                .getBundleLocation());
            case 5 ->
                new Operation("create one of f" + words, done((Host host) -> {
                    Configuration made = host.service(ConfigurationAdmin.class)
                            .createFactoryConfiguration("f", requireNonNullElse(location, "?"));
                    host.generatedPids.add(made.getPid());
                    made.update(dictionary);
                })::on);
            case 6 -> onStored("update if different" + words, index, one -> one.updateIfDifferent(dictionary));
            case 7 -> onStored("update again", index, done(one -> one.update(one.getProperties())));
            case 8, 9 -> onStored("delete", index, done(Configuration::delete));
            case 10 ->
                onStored(
                        "move to " + location,
                        index,
                        done(one -> one.setBundleLocation(
                                one.getPid().equals("r") ? location : requireNonNullElse(location, "?"))));
            default ->
                onStored("lock or unlock", index, done(one -> {
                    if (one.getAttributes().isEmpty()) {
                        one.addAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
                    } else {
                        one.removeAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
                    }
                }));
        };
    }

    private static Configuration get(Host host, String pid, String location) throws IOException {
        ConfigurationAdmin admin = host.service(ConfigurationAdmin.class);
        return pid.startsWith("f~")
                ? admin.getFactoryConfiguration("f", pid.substring(2), location)
                : admin.getConfiguration(pid, location);
    }

    private static Operation onStored(String words, int index, Call<Configuration> call) {
        return new Operation(words + " on number " + index, host -> {
            List<Configuration> all = host.configurations().stream()
                    .filter(one -> !one.getPid().equals("own"))
                    .sorted(Comparator.comparing((Configuration one) -> host.generatedPids.indexOf(one.getPid()))
                            .thenComparing(Configuration::getPid))
                    .toList();
            return all.isEmpty() ? "none" : call.on(all.get(index % all.size()));
        });
    }

    private Operation ofComponents() {
        if (random.nextBoolean()) {
            return new Operation("use the delayed component", done((Host host) -> {
                for (ServiceReference<Runnable> reference :
                        host.manager().getServiceReferences(Runnable.class, "(component.name=delayed)")) {
                    host.manager().getService(reference).run();
                    host.manager().ungetService(reference);
                }
            })::on);
        }
        String name = any(List.of("required", "recreated", "each"));
        return new Operation("disable or enable " + name, host -> {
            ServiceComponentRuntime components = host.service(ServiceComponentRuntime.class);
            ComponentDescriptionDTO component = host.find("c")
                    .map(bundle -> components.getComponentDescriptionDTO(bundle, name))
                    .orElse(null);
            if (component == null) {
                return "none";
            }
            boolean enabled = components.isComponentEnabled(component);
            (enabled ? components.disableComponent(component) : components.enableComponent(component)).getValue();
            return enabled;
        });
    }

    private Operation ofLifeCycle() throws IOException {
        String name = any(List.of("a", "b", "c"));
        byte[] jar = Observer.jar(name, ++version);
        int level = 1 + random.nextInt(3);
        return switch (random.nextInt(9)) {
            case 0, 1 -> new Operation("deploy " + name, done((Host host) -> host.deploy(name, jar))::on);
            case 2 ->
                new Operation(
                        "install " + name,
                        done((Host host) -> host.manager()
                                .installBundle("graft:" + name, new ByteArrayInputStream(jar))
                                .start())::on);
            case 3 -> onBundle("stop", name, Bundle::stop);
            case 4 -> onBundle("start", name, Bundle::start);
            case 5 -> onBundle("update", name, bundle -> bundle.update(new ByteArrayInputStream(jar)));
            case 6 -> onBundle("uninstall", name, Bundle::uninstall);
            case 7 ->
                onBundle(
                        "put at level " + level,
                        name,
                        bundle -> bundle.adapt(BundleStartLevel.class).setStartLevel(level));
            default -> new Operation("go to level " + level, done((Host host) -> host.goToLevel(level))::on);
        };
    }

    private static Operation onBundle(String verb, String name, Deed<Bundle> deed) {
        return new Operation(verb + " " + name, host -> {
            Optional<Bundle> bundle = host.find(name);
            return bundle.isEmpty() ? "none" : done(deed).on(bundle.get());
        });
    }
}
