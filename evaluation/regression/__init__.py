"""The comparison of two runs: did accuracy get worse?"""
