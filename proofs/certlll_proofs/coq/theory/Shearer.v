(** * Shearer's criterion, and three ways to establish it

    All rests on one comparison. The independence polynomial Z satisfies Z(S) = Z(S - v) - q(v) Z(far v S). If F
    satisfies this with >=, and a positive G with <=, then F/G grows with S. Shearer's lemma (1985) takes for F the
    probability that no event of S occurs, and G = Z. Cluster expansion takes F = Z, as Harvey and Vondrak do (2015). *)

From Certlll Require Export Polynomial.

Section Shearer.
  Variable adj : N -> N -> bool.
  Variable q : N -> Q.
  Variable U : list N.
  Hypothesis adj_symmetric : forall u v, adj u v = adj v u.
  Hypothesis U_distinct : NoDup U.
  Hypothesis q_nonnegative : forall v, In v U -> 0 <= q v.

  Definition subset (S T : set) : Prop := forall u, In u U -> S u = true -> T u = true.
  Definition of_sets (F : set -> Q) : Prop := forall S T, (forall u, In u U -> S u = T u) -> F S == F T.
  Definition nothing : set := fun _ => false.

  Lemma subset_refl S : subset S S.
  Proof. easy. Qed.
  Lemma subset_trans S T V : subset S T -> subset T V -> subset S V.
  Proof. unfold subset. auto. Qed.
  Lemma without_subset v S : subset (without v S) S.
  Proof. intros u _. by_cases. Qed.
  Lemma far_subset v S : subset (far adj v S) (without v S).
  Proof. intros u _. unfold far. by_cases. Qed.
  Lemma meet_subset S T : subset (meet S T) T.
  Proof. intros u _. by_cases. Qed.
  Local Hint Resolve subset_refl without_subset far_subset meet_subset : core.

  Lemma set_induction (P : set -> Prop) :
    (forall S, (forall v T, In v U -> S v = true -> subset T (without v S) -> P T) -> P S) -> forall S, P S.
  Proof.
    intros step S. induction S as [S IH] using (induction_ltof1 _ (fun S : set => length (filter S U))).
    apply step. intros v T inside Sv smaller. apply IH.
    change (length (v :: filter T U) <= length (filter S U))%nat. apply NoDup_incl_length.
    - constructor; [|now apply NoDup_filter]. intros [_ Tv]%filter_In. generalize (smaller v inside Tv). by_cases.
    - intros u [<-|[? Tu]%filter_In]; apply filter_In; split; auto. now apply (without_subset v), smaller.
  Qed.

  Lemma equal_or_smaller S T : subset T S ->
    (forall u, In u U -> T u = S u) \/ exists v, In v U /\ S v = true /\ subset T (without v S).
  Proof.
    intros inside. destruct (find (meet S (outside T)) U) as [v|] eqn:found.
    - right. apply find_some in found as [? [? Tv%negb_true_iff]%andb_true_iff]. exists v. repeat split; auto.
      intros u Uu. generalize (inside u Uu). by_cases; auto.
    - left. intros u Uu. generalize (find_none _ _ found u Uu) (inside u Uu). by_cases. intuition.
  Qed.

  Definition recursion (F : set -> Q) (v : N) (S : set) : Q := F (without v S) - q v * F (far adj v S).

  Lemma comparison (F G : set -> Q) (P : set) :
    of_sets F -> of_sets G -> 0 < F nothing -> (forall S, subset S P -> 0 < G S) ->
    (forall v S, In v U -> S v = true -> subset S P -> recursion F v S <= F S /\ G S <= recursion G v S) ->
    forall S, subset S P -> 0 < F S /\ forall T, subset T S -> F T / G T <= F S / G S.
  Proof.
    intros F_sets G_sets start G_positive steps. set (R S := F S / G S).
    assert (ratio : forall S, subset S P -> F S == R S * G S)
      by (intros S ?%G_positive; unfold R; field; lra).
    assert (R_start : 0 < R nothing) by (apply Qlt_shift_div_l; [now apply G_positive | lra]).
    enough (grows : forall S, subset S P -> forall T, subset T S -> R T <= R S).
    { intros S inside. split; [|now apply grows]. rewrite (ratio S inside).
      assert (R nothing <= R S) by now apply grows. apply G_positive in inside. nra. }
    induction S as [S IH] using set_induction. intros inside T [equal|(v & Uv & Sv & smaller)]%equal_or_smaller.
    { unfold R. rewrite (F_sets T S equal), (G_sets T S equal). lra. }
    assert (rest : subset (without v S) P) by eauto using subset_trans.
    assert (distant : subset (far adj v S) P) by eauto using subset_trans.
    specialize (IH v _ Uv Sv (subset_refl _) rest). apply (Qle_trans _ _ _ (IH T smaller)).
    destruct (steps v S Uv Sv inside) as [above under]. unfold recursion in *.
    rewrite (ratio _ inside), (ratio _ rest), (ratio _ distant) in above.
    assert (R nothing <= R (without v S)) by now apply IH.
    apply (times_le (R (without v S))) in under; [|lra].
    assert (loss : 0 <= q v * G (far adj v S)) by (apply Qmult_le_0_compat; auto using Qlt_le_weak).
    pose proof (times_le _ _ _ loss (IH _ (far_subset v S))).
    apply (Qmult_le_r _ _ (G S)); [auto | lra].
  Qed.

  Definition Zq : set -> Q := poly adj (fun v => - q v) U.
  Definition positive_within (P : set) : Prop := forall S, subset S P -> 0 < Zq S.

  Lemma Zq_sets : of_sets Zq.
  Proof. intros S T H. unfold Zq. now rewrite (poly_ext _ _ _ _ _ H). Qed.
  Lemma Zq_empty S : subset S nothing -> Zq S == 1.
  Proof. intros H. apply poly_empty. intros u Uu. generalize (H u Uu). unfold nothing. by_cases. intuition. Qed.
  Lemma Zq_recursion v S : In v U -> S v = true -> Zq S == recursion Zq v S.
  Proof. intros. unfold recursion, Zq. rewrite (poly_pivot _ _ adj_symmetric U v) by easy. lra. Qed.

  Theorem shearers_lemma F : positive_within everything -> of_sets F -> 0 < F nothing ->
    (forall v S, In v U -> S v = true -> recursion F v S <= F S) -> 0 < F everything.
  Proof.
    intros positive ? ? steps. apply (comparison F Zq everything); auto using Zq_sets.
    intros v S ? ? _. rewrite <- Zq_recursion by easy. split; [auto | lra].
  Qed.

  (** ** A chain of sets *)

  Lemma chain_step v P : In v U -> P v = true -> positive_within (without v P) -> 0 < Zq P -> positive_within P.
  Proof.
    intros Uv Pv positive top S inside. destruct (S v) eqn:Sv.
    2: { apply positive. intros u Uu. generalize (inside u Uu). by_cases; auto. }
    set (F X := Zq (meet S X)).
    assert (F_positive : forall X, subset X (without v P) -> 0 < F X)
      by (intros; apply positive; eauto using subset_trans).
    assert (F_recursion : forall u X, In u U -> S u = true -> X u = true -> F X == recursion F u X).
    { intros u X ? ? ?. unfold F. rewrite (Zq_recursion u) by (auto; by_cases). unfold recursion.
      rewrite (Zq_sets (without u _) (meet S (without u X))), (Zq_sets (far _ _ _) (meet S (far adj u X)));
        [easy| |]; intros; unfold far; by_cases. }
    destruct (comparison F Zq (without v P)) with (S := without v P) as [rest grows]; auto using Zq_sets.
    - intros X Y H. apply Zq_sets. intros u Uu. unfold meet. now rewrite H.
    - now apply F_positive.
    - intros u X Uu Xu ?. rewrite <- Zq_recursion by easy. split; [|lra].
      destruct (S u) eqn:Su; [rewrite <- F_recursion by easy; lra|].
      assert (0 < F (far adj u X)) by (apply F_positive; eauto using subset_trans).
      assert (F (without u X) == F X) by (apply Zq_sets; intros; by_cases).
      generalize (q_nonnegative u Uu). unfold recursion. nra.
    - rewrite (Zq_sets S (meet S P)) by (intros u Uu; generalize (inside u Uu); by_cases; intuition).
      fold (F P). rewrite (F_recursion v), (Zq_recursion v P) in * by easy. unfold recursion in *.
      specialize (grows _ (far_subset v P)).
      generalize (positive _ (far_subset v P)) (positive _ (subset_refl _)). intros far_positive rest_positive.
      set (R := F (without v P) / Zq (without v P)) in *.
      assert (R_positive : 0 < R) by (apply Qlt_shift_div_l; lra).
      assert (F (without v P) == R * Zq (without v P)) by (unfold R; field; lra).
      assert (bound : F (far adj v P) <= R * Zq (far adj v P)).
      { apply (Qmult_le_r _ _ _ far_positive) in grows. field_simplify in grows; lra. }
      apply (times_le _ _ _ (q_nonnegative v Uv)) in bound.
      generalize (Qmult_lt_0_compat _ _ R_positive top). lra.
  Qed.

  Lemma chain_join P C : (forall u v, P u = true -> P v = true -> C u = true -> C v = false -> adj u v = false) ->
    positive_within C -> positive_within (meet P (outside C)) -> positive_within P.
  Proof.
    intros apart left right S inside.
    rewrite (Zq_sets S (meet P S)) by (intros u Uu; generalize (inside u Uu); by_cases; intuition).
    unfold Zq. rewrite (poly_split _ _ adj_symmetric U _ C U_distinct).
    - apply Qmult_lt_0_compat; [apply left | apply right]; intros u _; by_cases.
    - intros u v [? _]%andb_true_iff [? _]%andb_true_iff. auto.
  Qed.

  (** ** One event at a time *)

  Definition safe (v : N) : Prop := forall S, S v = true -> positive_within (without v S) -> 0 < Zq S.

  Lemma all_safe : (forall v, In v U -> safe v) -> positive_within everything.
  Proof.
    intros H S _. induction S as [S IH] using set_induction.
    destruct (equal_or_smaller S nothing) as [equal|(v & Uv & Sv & _)]; [easy| |].
    - now rewrite <- (Zq_sets _ _ equal), Zq_empty.
    - apply (H v Uv S Sv). intros T. now apply IH.
  Qed.

  Lemma component_safe C v : (forall a b, C a = true -> C b = false -> adj a b = false) ->
    positive_within C -> C v = true -> safe v.
  Proof.
    intros closed positive Cv S Sv rest. apply (chain_join S C); auto.
    intros T inside. apply rest. intros u Uu Tu. generalize (inside u Uu Tu). by_cases.
  Qed.

  (** ** Ratio tables *)

  Record row := Row { row_event : N; row_ratio : Q; row_missing : list N; row_children : list N }.

  Section RatioTable.
    Variable rows : N -> option row.

    (** The children remove the neighbors of [v] one by one, and the product of their 1 - r is [room]. *)
    Inductive removes (v : N) : list N -> Q -> Prop :=
      | removed_all gone : (forall u, adj v u = true -> In u gone) -> removes v gone 1
      | remove_one gone room k child :
          rows k = Some child -> adj v (row_event child) = true -> incl (row_missing child) gone ->
          removes v (row_event child :: gone) room -> removes v gone ((1 - row_ratio child) * room).

    Hypothesis rows_valid : forall k r, rows k = Some r ->
      In (row_event r) U /\ 0 <= row_ratio r < 1 /\
      exists room, removes (row_event r) (row_event r :: row_missing r) room /\
                   q (row_event r) <= row_ratio r * room.

    Lemma row_promise (S : set) : forall k r, rows k = Some r -> S (row_event r) = true ->
      (forall u, In u (row_missing r) -> S u = false) -> positive_within (without (row_event r) S) ->
      (1 - row_ratio r) * Zq (without (row_event r) S) <= Zq S.
    Proof.
      induction S as [S IH] using set_induction. intros k r found Sv misses positive.
      destruct (rows_valid k r found) as (Uv & [r_low _] & room & removal & enough). set (v := row_event r) in *.
      assert (walk : forall gone room, removes v gone room -> forall T, subset T (without v S) ->
                (forall u, In u gone -> T u = false) -> room * Zq (meet T (outside (adj v))) <= Zq T).
      { clear room removal enough. induction 1 as [gone all | gone room j child is_row near known _ next];
          intros T inside missed.
        - rewrite (Zq_sets _ T); [lra|]. intros u _. generalize (all u) (missed u). by_cases. intuition.
        - destruct (rows_valid j child is_row) as (Uu & range & _). set (u := row_event child) in *.
          assert (smaller : subset (without u T) (without v S)) by eauto using subset_trans.
          assert (later : room * Zq (meet T (outside (adj v))) <= Zq (without u T)).
          { rewrite (Zq_sets _ (meet (without u T) (outside (adj v)))) by (intros; by_cases).
            apply next; [easy|]. intros x [<-|?%missed]; by_cases. }
          apply (times_le (1 - row_ratio child)) in later; [|lra].
          enough ((1 - row_ratio child) * Zq (without u T) <= Zq T) by lra. destruct (T u) eqn:Tu.
          + apply (IH v T Uv Sv inside j); auto. intros X ?. eauto using subset_trans.
          + rewrite (Zq_sets (without u T) T) by (intros; by_cases). generalize (positive T inside). nra. }
      assert (bound : room * Zq (far adj v S) <= Zq (without v S)).
      { apply (walk _ _ removal); [easy|]. intros u [<-|?%misses]; by_cases. }
      apply (times_le _ _ _ r_low) in bound.
      apply (times_le (Zq (far adj v S))) in enough; [|auto using Qlt_le_weak].
      rewrite (Zq_recursion v S) by easy. unfold recursion. lra.
    Qed.

    Lemma row_safe k r : rows k = Some r -> row_missing r = [] -> safe (row_event r).
    Proof.
      intros found complete S Sv positive. destruct (rows_valid k r found) as (_ & [_ ?] & _).
      eapply Qlt_le_trans; [|apply (row_promise S k r); auto; now rewrite complete].
      apply Qmult_lt_0_compat; [lra | auto].
    Qed.
  End RatioTable.

  (** ** Cluster expansion *)

  Theorem cluster_expansion (mu : N -> Q) : (forall v, 0 <= mu v) ->
    (forall v, In v U -> q v * (mu v + poly adj mu U (without v (adj v))) <= mu v) -> positive_within everything.
  Proof.
    intros nonnegative criterion S _. set (Y := poly adj mu U).
    assert (Y_positive : forall X, 1 <= Y X) by now apply poly_at_least_one.
    apply (comparison Zq (fun X => Y (outside X)) everything); auto using Zq_sets; try easy.
    - intros X X' H. unfold Y. rewrite (poly_ext _ _ _ _ (outside X')); [easy|]. intros. unfold outside. now rewrite H.
    - now rewrite Zq_empty.
    - intros X _. generalize (Y_positive (outside X)). lra.
    - intros v X Uv Xv _. rewrite <- Zq_recursion by easy. split; [lra|]. unfold recursion.
      set (distant := far adj v (outside X)). set (near := fun u => (u =? v)%N || adj v u).
      assert (grown : Y (outside (without v X)) == Y (outside X) + mu v * Y distant).
      { unfold Y. rewrite (poly_pivot _ _ adj_symmetric U v) by (auto; by_cases).
        rewrite (poly_ext _ _ U (without v _) (outside X)), (poly_ext _ _ U (far _ _ _) distant); [easy| |];
          intros; unfold distant, far; by_cases. }
      assert (around : Y near == mu v + Y (without v (adj v))).
      { unfold Y. rewrite (poly_pivot _ _ adj_symmetric U v) by (auto; unfold near; by_cases).
        rewrite (poly_ext _ _ U (without v near) (without v (adj v))), (poly_empty _ _ U (far _ _ _)); [lra| |];
          intros; unfold near, far; by_cases. }
      assert (split : Y (outside (far adj v X)) <= Y distant * Y near)
        by (apply poly_union; [easy|]; intros u; unfold distant, near, far; by_cases).
      apply (times_le _ _ _ (q_nonnegative v Uv)) in split. specialize (criterion v Uv). fold Y in criterion.
      rewrite <- around in criterion. apply (times_le (Y distant)) in criterion; [lra|].
      generalize (Y_positive distant). lra.
  Qed.
End Shearer.
