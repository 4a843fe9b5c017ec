"""Prefect's side: the tasks, the server, the deployments and the cluster."""
