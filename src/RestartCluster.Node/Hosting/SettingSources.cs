using System.Globalization;
using System.Text.RegularExpressions;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using RestartCluster.Core.Validation;

namespace RestartCluster.Node.Hosting;

/// <summary>Finds each setting's text: on the command line, else in the environment, else in the file, else by default.</summary>
internal sealed partial class SettingSources
{
    private readonly Func<string, string?> option;
    private readonly Func<string, string?> environment;

    /// <param name="option">Gives the value of an option by its name, which may also be <c>config</c>.</param>
    public SettingSources(Func<string, string?> option, Func<string, string?> environment)
    {
        (this.option, this.environment) = (option, environment);
        using var defaults = new StreamReader(typeof(SettingSources).Assembly.GetManifestResourceStream("defaults.conf")!);

        // Akka would log the token and the database's password with the rest.
        Hocon = ConfigurationFactory.ParseString("akka.log-config-on-start = off")
            .WithFallback(Load(Quotable("config", Given("config"))))
            .WithFallback(ConfigurationFactory.ParseString(defaults.ReadToEnd()));
    }

    /// <summary>The user's file over the defaults.</summary>
    public Config Hocon { get; }

    /// <returns>Null for a setting that is empty or missing. A list has commas between its items.</returns>
    public string? Text(string name)
    {
        string path = $"restartsim.{name}";
        string? text = Given(name)
            ?? (Hocon.GetValue(path)?.IsArray() == true ? string.Join(',', Hocon.GetStringList(path)) : Hocon.GetString(path));
        return string.IsNullOrWhiteSpace(text) ? null : Quotable(name, text.Trim());
    }

    public string[] List(string name) =>
        Text(name)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    public int Integer(string name, int least, int most) =>
        int.TryParse(Text(name), CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
            ? value
            : throw new SettingException(name, $"expected a whole number from {least} to {most}, not '{Text(name)}'");

    public string Choice(string name, params string[] choices) => Choose(name, Text(name) ?? "", choices);

    public static string Choose(string name, string text, params string[] choices) =>
        choices.Contains(text) ? text : throw new SettingException(name, NearName.Unknown("value", text, choices));

    public static string ReadFile(string setting, string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new SettingException(setting, $"cannot read '{path}': {exception.Message}");
        }
    }

    private static Config Load(string? path)
    {
        if (path is null)
            return Config.Empty;
        string text = ReadFile("config", path);
        Config config;
        try
        {
            config = ConfigurationFactory.ParseString(text);
        }
        catch (Exception)
        {
            // The parser's message may quote a secret.
            throw new SettingException("config", $"'{path}' is not valid HOCON; values with ':', '=' or '//' need quotes");
        }

        var settings = config.GetValue("restartsim")?.GetObject()?.Items ?? [];
        return settings.Select(setting => Mistake(setting.Key, setting.Value)).OfType<string>().FirstOrDefault() is { } mistake
            ? throw new SettingException("config", $"{path}: {mistake}")
            : config;
    }

    // A missing quote or '=' turns a secret into a key, or into part of another setting's value.
    private static string? Mistake(string key, HoconValue value)
    {
        var known = NodeSetting.All.Select(setting => setting.Name);
        var items = value.IsArray() ? value.GetArray() : [value];
        return !key.All(letter => char.IsAsciiLetter(letter) || letter is '-' or '_')
            ? "a value stands where a setting's name belongs; look for a missing quote, '=' or line break"
            : !known.Contains(key) ? NearName.Unknown("setting", key, known)
            : items.Any(item => item.IsObject() || item.GetString()?.Trim().Contains('\n') == true)
            ? $"'{key}' must be a text on one line, or a list of such"
            : null;
    }

    // Errors quote the value of every setting but these two.
    private static string? Quotable(string name, string? text) =>
        name is "database" or "token" || !Connection().IsMatch(text ?? "")
            ? text
            : throw new SettingException(name, "its value looks like that of 'database'; look for a missing value or quote");

    [GeneratedRegex(@"postgres(ql)?://|\b(password|pwd)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Connection();

    private string? Given(string name) =>
        option(name) ?? (environment(NodeSetting.Variable(name)) is { Length: > 0 } value ? value : null);
}
