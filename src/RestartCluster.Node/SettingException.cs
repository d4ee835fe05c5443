namespace RestartCluster.Node;

/// <summary>A node cannot start with a setting as it is.</summary>
internal sealed class SettingException(string name, string cause) : Exception($"{name}: {cause}");
