"""Transmission by each route, the course of infection, and the fit."""
