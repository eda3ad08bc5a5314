package dev.graft.runtime.staging;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.Wiring;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;

/** Says in an operator's words why a plugin does not resolve. */
record ResolveFailures(FrameworkWiring framework, PluginBundles pluginBundles, PlatformBundles platform) {
    private static final Pattern CONFLICT = Pattern.compile("package '([^']+)'");
    private static final Pattern HOOK = Pattern.compile("the resolver hook of .*");
    private static final Pattern RESOURCE = Pattern.compile("\\[(\\d+)]\\(R ");
    private static final Pattern THROUGH = Pattern.compile("export: osgi\\.wiring\\.package[=:] ?([\\w.]+); uses:=");
    private static final Pattern LEAST = Pattern.compile("\\((?:bundle-)?version>=([^)]+)\\)");
    private static final Pattern MOST = Pattern.compile("\\((?:bundle-)?version<=([^)]+)\\)");
    private static final Pattern BELOW = Pattern.compile("\\(!\\((?:bundle-)?version>=([^)]+)\\)\\)");

    /** Returns the faults of the instances, with the root causes before those that follow from them. */
    List<Fault> of(List<PluginInstance> unresolved) {
        List<Fault> roots = new ArrayList<>();
        List<Fault> effects = new ArrayList<>();
        for (PluginInstance instance : unresolved) {
            int known = roots.size() + effects.size();
            for (BundleRequirement requirement :
                    instance.bundle().adapt(BundleRevision.class).getDeclaredRequirements(null)) {
                if (!Wiring.isMandatory(requirement)) {
                    continue;
                }
                List<BundleCapability> offered = framework.findProviders(requirement).stream()
                        .filter(capability -> isOffered(capability, instance))
                        .toList();
                if (offered.isEmpty()) {
                    roots.add(fault(instance, missing(requirement, instance)));
                } else if (offered.stream().allMatch(capability -> isUnresolvedOther(capability, instance))) {
                    effects.add(fault(
                            instance,
                            "it needs " + describe(requirement) + " from " + owner(offered.get(0))
                                    + ", which cannot start"));
                }
            }
            if (roots.size() + effects.size() == known) {
                roots.add(fault(instance, conflict(instance)));
            }
        }
        roots.addAll(effects);
        return roots;
    }

    private static Fault fault(PluginInstance instance, String cause) {
        return Fault.misfit(instance.plugin(), Set.of(), instance + " cannot start: " + cause);
    }

    /** Names the two sides of a uses conflict, which only the resolver's own report knows. */
    private String conflict(PluginInstance instance) {
        String report = "";
        try {
            instance.bundle().loadClass(Object.class.getName());
        } catch (ClassNotFoundException e) {
            report = String.valueOf(e.getCause()).replace('\n', ' ');
        }
        Matcher hook = HOOK.matcher(report);
        if (hook.find()) {
            return hook.group();
        }
        Matcher name = CONFLICT.matcher(report);
        if (!name.find()) {
            return "what it needs is on hand, but not in versions that fit together";
        }
        String sides = RESOURCE.matcher(report)
                .results()
                .map(id -> framework.getBundle().getBundleContext().getBundle(Long.parseLong(id.group(1))))
                .distinct()
                .flatMap(bundle ->
                        bundle
                                .adapt(BundleRevision.class)
                                .getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE)
                                .stream())
                .filter(export -> name.group(1).equals(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE)))
                .map(export -> export.getAttributes().get(Constants.VERSION_ATTRIBUTE) + " from " + owner(export))
                .sorted()
                .collect(joining(" and "));
        String through = THROUGH.matcher(report)
                .results()
                .map(found -> found.group(1))
                .distinct()
                .collect(joining(", "));
        return "it would see two versions of package %s, %s, one of them through package %s; make them agree"
                .formatted(name.group(1), sides, through);
    }

    private boolean isOffered(BundleCapability capability, PluginInstance viewer) {
        Bundle bundle = capability.getRevision().getBundle();
        PluginInstance provider = pluginBundles.of(bundle);
        return provider == null
                ? bundle.getState() != Bundle.UNINSTALLED && !platform.hides(capability)
                : !provider.isPastFor(viewer);
    }

    private static boolean isUnresolvedOther(BundleCapability capability, PluginInstance viewer) {
        Bundle bundle = capability.getRevision().getBundle();
        return bundle.getState() == Bundle.INSTALLED && !bundle.equals(viewer.bundle());
    }

    private String missing(BundleRequirement requirement, PluginInstance viewer) {
        String namespace = requirement.getNamespace();
        Set<String> onHand = new TreeSet<>();
        Set<String> leaving = new TreeSet<>();
        for (Bundle bundle : framework.getBundle().getBundleContext().getBundles()) {
            BundleRevision revision = bundle.adapt(BundleRevision.class);
            PluginInstance provider = pluginBundles.of(bundle);
            for (BundleCapability capability :
                    revision == null ? List.<BundleCapability>of() : revision.getDeclaredCapabilities(namespace)) {
                Map<String, Object> attributes = capability.getAttributes();
                if (name(requirement).equals(attributes.get(namespace)) && isOffered(capability, viewer)) {
                    Object version = attributes.getOrDefault(Constants.VERSION_ATTRIBUTE, bundle.getVersion());
                    onHand.add(owner(capability) + " provides only " + version);
                } else if (provider != null && provider.state().isOutgoing() && requirement.matches(capability)) {
                    leaving.add("this change takes it away with " + provider);
                }
            }
        }
        Set<String> notes = onHand.isEmpty() ? leaving : onHand;
        return "it needs " + describe(requirement) + ", and "
                + (notes.isEmpty() ? "nothing provides it" : String.join(", and ", notes));
    }

    private String owner(BundleCapability capability) {
        PluginInstance provider = pluginBundles.of(capability.getRevision().getBundle());
        return provider == null ? "Graft" : provider.toString();
    }

    private static String describe(BundleRequirement requirement) {
        String kind =
                switch (requirement.getNamespace()) {
                    case BundleRevision.PACKAGE_NAMESPACE -> "package";
                    case BundleRevision.BUNDLE_NAMESPACE, BundleRevision.HOST_NAMESPACE -> "bundle";
                    default -> "";
                };
        if (kind.isEmpty()) {
            return requirement.getNamespace() + " " + filter(requirement);
        }
        Matcher below = BELOW.matcher(filter(requirement));
        Matcher least = LEAST.matcher(below.replaceAll(""));
        String from = least.find() ? " " + least.group(1) : "";
        Matcher most = MOST.matcher(filter(requirement));
        String to = below.reset().find()
                ? " up to but not " + below.group(1)
                : most.find() && !filter(requirement).contains("(!" + most.group())
                        ? " up to " + most.group(1)
                        : from.isEmpty() ? "" : " or newer";
        return kind + " " + name(requirement) + from + to;
    }

    private static String name(BundleRequirement requirement) {
        Matcher name = Pattern.compile("\\(" + Pattern.quote(requirement.getNamespace()) + "=([^)]+)\\)")
                .matcher(filter(requirement));
        return name.find() ? name.group(1) : "";
    }

    private static String filter(BundleRequirement requirement) {
        return requirement.getDirectives().getOrDefault(Constants.FILTER_DIRECTIVE, "");
    }
}
