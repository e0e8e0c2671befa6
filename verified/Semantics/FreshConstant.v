(** A constant that no rule mentions acts like a variable: exchanging the two respects steps. *)
From Surely Require Import Prelude Semantics.Contexts.

Section Exchange.
Variable R : system.
Variable x : nat.
Let fresh := length (arities R).

Fixpoint exchange (t : term) : term :=
  match t with
  | Var y => if y =? x then Fun fresh [] else t
  | Fun f ts => if (f =? fresh) && is_empty ts then Var x else Fun f (map exchange ts)
  end.

Lemma exchange_twice t : exchange (exchange t) = t.
Proof using.
  induction t as [y | f ts IH] using term_induction; simpl.
  - destruct (y =? x) eqn:E; simpl; [| now rewrite E].
    apply Nat.eqb_eq in E. now rewrite Nat.eqb_refl, E.
  - destruct ts as [|t ts].
    + destruct (f =? fresh) eqn:E; simpl; [| now rewrite E].
      apply Nat.eqb_eq in E. now rewrite Nat.eqb_refl, E.
    + rewrite andb_false_r. cbn [exchange]. rewrite andb_false_r, map_map. f_equal.
      rewrite <- map_id. now apply map_ext_in.
Qed.

Lemma exchange_declared f ts : (f < fresh)%nat -> exchange (Fun f ts) = Fun f (map exchange ts).
Proof using. intros H. simpl. now destruct (Nat.eqb_spec f fresh); [lia |]. Qed.

Lemma exchange_instance s t :
  wf_term R t -> exchange (subst s t) = subst (fun y => exchange (s y)) t.
Proof using.
  induction t as [y | f ts IH] using term_induction; intros Ht; [reflexivity |]. cbn [subst].
  rewrite exchange_declared by (apply nth_error_Some; now rewrite (Ht f ts (subterms_self _))).
  f_equal. rewrite map_map. apply map_ext_in. intros t Hin. apply (IH t Hin).
  intros g us Hg. eauto using subterms_argument.
Qed.

Hypothesis Hwf : wf_system R.

Lemma exchange_redex t : is_redex R t = true -> is_redex R (exchange t) = true.
Proof using Hwf.
  rewrite !is_redex_iff. intros (r & s & Hr & ->). exists r. eexists.
  split; [assumption | apply exchange_instance, (Hwf r Hr)].
Qed.

Lemma exchange_normal t : is_normal R t = true -> is_normal R (exchange t) = true.
Proof using Hwf.
  induction t as [y | f ts IH] using term_induction; rewrite !is_normal_eq, !andb_true_iff;
    intros [Hroot Harguments]; split.
  1, 3: destruct (is_redex R (exchange _)) eqn:E; [| reflexivity];
    apply exchange_redex in E; rewrite exchange_twice in E; now rewrite E in Hroot.
  - simpl. now destruct (y =? x).
  - simpl. destruct (_ && _); [reflexivity |]. unfold is_anf in *. simpl in *.
    rewrite forallb_forall in *. intros u (t & <- & Ht)%in_map_iff. auto.
Qed.

Theorem exchange_is_context : is_context R exchange.
Proof using Hwf.
  induction 1 as [i r s t Hr Ht Hanf | f ls t rs i d _ IH]; rewrite map_dist_compose.
  - destruct (Hwf r (nth_error_In _ _ Hr)) as (Hlhs & Hroot & _ & _ & Hbranches).
    rewrite (map_dist_agree _ (subst (fun y => exchange (s y))))
      by (intros p u Hu; apply exchange_instance, (Hbranches p u Hu)).
    apply move_root; [assumption | subst t; now apply exchange_instance |].
    intros Harguments%Hanf. destruct t as [y | f ts]; simpl; [now destruct (y =? x) |].
    destruct (_ && _); [reflexivity |]. unfold is_anf in *. simpl in *.
    rewrite forallb_forall in *. intros u (a & <- & Ha)%in_map_iff. auto using exchange_normal.
  - assert (E : forall u, exchange (Fun f (ls ++ u :: rs)) =
                          Fun f (map exchange ls ++ exchange u :: map exchange rs)).
    { intros u. simpl. rewrite map_app. destruct ls; simpl; now rewrite andb_false_r. }
    rewrite E, (map_dist_agree _ _ d (fun _ u _ => E u)).
    rewrite <- (map_dist_compose (fun u => Fun f (map exchange ls ++ u :: map exchange rs))).
    now apply move_below.
Qed.

Lemma exchange_symbols f us t : ~ In x (variables t) -> In (Fun f us) (subterms (exchange t)) ->
  exists ts, In (Fun f ts) (subterms t) /\ length us = length ts /\ (f = fresh -> ts <> []).
Proof using.
  induction t as [y | g ts IH] using term_induction; cbn [exchange variables]; intros Hx.
  - destruct (Nat.eqb_spec y x); [simpl in Hx; tauto | now intros [[=] | []]].
  - destruct (_ && _) eqn:E; [now intros [[=] | []] |].
    intros [[= -> ->] | (u & (t & <- & Ht)%in_map_iff & H)]%in_subterms_fun.
    + exists ts. split; [apply subterms_self |]. split; [apply map_length |].
      intros -> ->. now rewrite Nat.eqb_refl in E.
    + apply (IH t Ht) in H as (vs & Hvs & H); [eauto using subterms_argument |].
      rewrite in_flat_map in Hx. eauto.
Qed.

Lemma exchange_wf extra t : extra = [] \/ extra = [O] -> ~ In x (variables t) ->
  fits (arities R ++ extra) t -> wf_term R (exchange t).
Proof using.
  intros Hextra Hx Ht f us (ts & Hts%Ht & -> & Hfresh)%exchange_symbols; [| assumption].
  destruct (Nat.lt_ge_cases f fresh) as [Hlt | Hge]; [now rewrite nth_error_app1 in Hts |].
  rewrite nth_error_app2 in Hts by assumption. fold fresh in Hts.
  destruct Hextra as [-> | ->], (f - fresh)%nat as [|[|]] eqn:E; try discriminate.
  destruct ts; [| discriminate]. destruct Hfresh; [lia | reflexivity].
Qed.
End Exchange.

Theorem exchange_start_term (st : state) x extra t : is_initial st ->
  extra = [] \/ extra = [O] -> ~ In x (variables t) -> fits (arities st ++ extra) t ->
  is_start st t = true -> start_term st (exchange st x t).
Proof.
  intros [Hst Hdefined] Hextra Hx Hfits Hstart. split; [eauto using exchange_wf |].
  intros es E. unfold is_start, starts_anywhere, is_basic, is_entry in Hstart. rewrite E in Hstart.
  destruct t as [| f ts]; [easy |]. simpl in Hstart.
  apply andb_true_iff in Hstart as [[Hf%mem_in Hcalls%negb_true_iff]%andb_true_iff Hentry].
  rewrite exchange_declared by now apply Hst. exists f, (map (exchange st x) ts).
  repeat split; [now apply Hdefined | |].
  - apply Forall_map, Forall_forall. intros t Ht g us Hg Hcall%Hdefined%mem_in.
    apply exchange_symbols in Hg as (vs & Hvs & _); [| simpl in Hx; rewrite in_flat_map in Hx; eauto].
    apply not_true_iff_false in Hcalls. apply Hcalls, existsb_exists. exists t.
    split; [assumption |]. apply existsb_exists. now exists (Fun g vs).
  - destruct es; [now left | right; now apply mem_in].
Qed.
