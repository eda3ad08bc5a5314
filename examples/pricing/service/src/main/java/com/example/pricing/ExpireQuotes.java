package com.example.pricing;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.osgi.service.component.annotations.Component;

@Component
@Name("expire-quotes")
@Help("Deletes the quotes that have expired.")
public final class ExpireQuotes implements Command<ExpireQuotes.Options> {
    public record Options(@Default("hikari") DataSource database) {}

    @Override
    public void run(Options options, Call call) throws SQLException {
        try (Connection connection = options.database().getConnection();
                Statement statement = connection.createStatement()) {
            int expired = statement.executeUpdate("delete from quotes where expires <= current_timestamp");
            call.out().println(expired + " expired");
        }
    }
}
