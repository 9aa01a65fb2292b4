"""The places where a candidate can be measured."""
