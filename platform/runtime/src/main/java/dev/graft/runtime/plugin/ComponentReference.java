package dev.graft.runtime.plugin;

import java.util.List;
import java.util.Set;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/**
 * One reference of one configuration of a component.
 *
 * @param component its name, with the PID if it is one of a factory's
 * @param target the filter; empty if there is none
 * @param fixed whether it is static, so that the component is made anew when the service is another
 * @param providers the ids of the plugins that it was bound to when it was read
 */
public record ComponentReference(
        String component,
        String type,
        String target,
        boolean mandatory,
        boolean fixed,
        boolean greedy,
        boolean satisfied,
        Set<String> providers) {

    /** The id of the condition that only a live version sees. */
    public static final String LIVE = "graft.live";

    public boolean isWhileLive() {
        return type.equals("org.osgi.service.condition.Condition") && target.contains(LIVE);
    }

    public boolean matches(ServiceReference<?> service) {
        try {
            return List.of((String[]) service.getProperty(Constants.OBJECTCLASS))
                            .contains(type)
                    && (target.isEmpty() || FrameworkUtil.createFilter(target).match(service));
        } catch (InvalidSyntaxException matchesNothing) {
            return false;
        }
    }

    /** Names the service that it asks for. */
    public String wanted() {
        return (type + " " + target).strip();
    }
}
