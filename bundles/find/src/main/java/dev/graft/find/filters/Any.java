package dev.graft.find.filters;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.util.List;
import org.osgi.service.component.annotations.Component;

@Component
@Name("any")
@Help("Files that pass at least one of some filters.")
public final class Any implements Strategy<Filter, Any.Parameters> {

    public record Parameters(
            @Help("The filters, tried in this order.") List<Filter> of) {
        public Parameters {
            if (of.isEmpty()) {
                throw new IllegalArgumentException("\"of\" must name at least one filter");
            }
        }
    }

    @Override
    public Filter create(Parameters parameters) {
        return file -> {
            for (Filter filter : parameters.of()) {
                if (filter.accepts(file)) {
                    return true;
                }
            }
            return false;
        };
    }
}
